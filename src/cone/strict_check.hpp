#pragma once

#include <optional>

#include <vexity/cone/cone_program.hpp>
#include <vexity/cone/cone_solution.hpp>

#include "cone/sums.hpp"

namespace vexity {

/// The measures of Checker for an LP or a QP, with all floors at 0.
struct StrictMeasures {
  Residuals residuals;
  double objective;
  double gap;  ///< In the units of the objective.
};

/// A floor can only excuse an error, so an answer that passes without floors needs no natural units. Those take longer
/// to find than a step of a control loop. An interior point seldom passes, but the solution of an active set does.
/// Returns nothing unless x is within its bounds and z within its cone. The sums are scratch.
std::optional<StrictMeasures> measure_without_floors(const ConeProgram& program, ConstSpan x, ConstSpan z, Sums& rows,
                                                     Sums& cols);

}  // namespace vexity
