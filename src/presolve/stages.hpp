#pragma once

#include <deque>

#include <vexity/presolve/cone_reduction.hpp>

namespace vexity::presolve {

/// A program with the reductions that were applied to it, one after the other.
class Stages {
 public:
  /// `original` must outlive this.
  explicit Stages(const ConeProgram& original) : original_(&original) {}

  const ConeProgram& last() const { return stages_.empty() ? *original_ : stages_.back().reduced.program; }
  bool empty() const { return stages_.empty(); }
  std::vector<std::string> names() const;

  /// Returns whether the reduction accepted the last program.
  bool apply(std::shared_ptr<const ConeReduction> reduction);
  /// The same, but a result with as many rows and variables as before is thrown away.
  void try_to_shrink(std::shared_ptr<const ConeReduction> reduction);
  /// Turns an answer to the last program into one to the original.
  void retrieve(ConeSolution& solution) const;

 private:
  struct Stage {
    std::shared_ptr<const ConeReduction> reduction;
    ReducedProgram reduced;
  };

  const ConeProgram* original_;
  std::deque<Stage> stages_;
};

}  // namespace vexity::presolve
