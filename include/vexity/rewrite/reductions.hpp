#pragma once

#include <vexity/rewrite/reduction.hpp>

// The reductions from model to model. Each keeps constraint k of the original at index k.

namespace vexity {

/// maximize f becomes minimize -f.
std::shared_ptr<const Reduction> flip_objective();

struct ExpansionOptions {
  /// Squares in the objective stay quadratic, and need no cone.
  bool quadratic_objective = true;
};

/// Replaces each atom of a DCP minimization by its graph implementation, which leaves only affine expressions in cones.
std::shared_ptr<const Reduction> expand_atoms(ExpansionOptions options = {});

/// States as constraints what a cone program cannot hold as bounds: `psd`, and bounds with parameters.
std::shared_ptr<const Reduction> impose_attributes();

/// A complex equality becomes one on both parts, and a Hermitian psd(E) becomes psd([re, -im; im, re]).
std::shared_ptr<const Reduction> complex_to_real();

}  // namespace vexity
