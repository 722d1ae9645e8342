#pragma once

#include "cone/units/units.hpp"
#include "search/integers/formulation/diagonal.hpp"
#include "search/integers/tree/incumbent.hpp"

namespace vexity::mip {

/// What a tree solves at its nodes.
enum class Relaxations : std::uint8_t { conic, polyhedral };

/// What all threads of a search read, and none changes.
struct SearchModel {
  /// Formulates the presolved program for such relaxations, and solves its root.
  SearchModel(const RowForm& presolved, Relaxations relaxations, const Task& given, const Context& context);

  /// Its first variables are those of the presolved program.
  RowForm form;
  std::vector<Definition> definitions;  ///< Of those among them that the form does not compute.
  /// The same rows without perspectives, whose cones have no interior once their binary is 0. It has no integers.
  ConeProgram plain;
  std::vector<int> integers;
  Task task;  ///< For each continuous solve.
  Pruning pruning;
  /// The answer to the root's conic relaxation.
  Relaxed root;
  /// Whether that gains much from reductions, which a living workspace cannot keep.
  bool needs_reductions = false;
  /// The nodes are LPs, in these units, if there are any.
  std::optional<Units> simplex_units;
};

}  // namespace vexity::mip
