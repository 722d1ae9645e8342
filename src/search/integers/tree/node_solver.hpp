#pragma once

#include <map>

#include "search/integers/relaxations/conic.hpp"
#include "search/integers/relaxations/polyhedral.hpp"
#include "search/integers/tree/model.hpp"

namespace vexity::mip {

/// The solves that one thread of a search needs, at the bounds of its domain. It keeps the best point that it has seen.
class NodeSolver {
 public:
  /// The model must outlive this.
  explicit NodeSolver(const SearchModel& model);

  const SearchModel& model() const { return model_; }
  Domain& domain() { return domain_; }
  /// Takes the domain back to the root. Returns false if that has no better point than the incumbent.
  bool return_to_root();
  /// Tightens the domain, and propagates.
  bool narrow(NewBound bound) { return domain_.tighten(bound) && domain_.propagate(); }
  bool fixes_all_integers() const;

  const Incumbent& incumbent() const { return incumbent_; }
  void offer(const Incumbent& other);
  double cutoff() const { return model_.pruning.cutoff(incumbent_); }
  double bound_from(const Relaxed& relaxed) const { return model_.pruning.bound_from(relaxed, incumbent_); }

  /// Null unless the nodes are LPs.
  PolyhedralRelaxation* polyhedral() { return polyhedral_ ? &*polyhedral_ : nullptr; }
  /// By the LP if there is one and it does not fail, and otherwise as `relax_exactly`.
  Relaxed relax(Effort effort, const Relaxed* parent, const Context& context);
  /// By the conic program.
  Relaxed relax_exactly(Effort effort, const Relaxed* parent, const Context& context);

  struct Trial {
    /// Of the points with these integers, as far as they could improve on the incumbent.
    double bound = infinity;
    bool is_new = true;  ///< These integers have not been tried before.
    bool has_new_cuts = false;
  };
  /// Fixes the integers at the whole numbers nearest to x within the domain, and solves for the other variables. Only
  /// this makes incumbents, so no point rests on an integer that is merely close to whole.
  Trial try_integers(ConstSpan x, const Context& context);
  /// The same where the domain fixes all integers.
  Trial try_fixed_integers(const Context& context) {
    return try_integers(Vector(model_.form.variables(), 0.0), context);
  }

  double work() const;

 private:
  Trial solve_fixed(const Context& context);

  const SearchModel& model_;
  Domain domain_;
  bool has_root_point_;
  int root_mark_;
  std::optional<PolyhedralRelaxation> polyhedral_;
  std::optional<ConicRelaxation> conic_;
  ConeProgram fixed_;
  std::map<Vector, double> bounds_of_trials_;
  Incumbent incumbent_;
  double work_of_trials_ = 0;
};

}  // namespace vexity::mip
