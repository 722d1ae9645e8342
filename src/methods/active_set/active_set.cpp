#include "methods/active_set/active_set.hpp"

#include "cone/cones.hpp"
#include "cone/units/natural_units.hpp"
#include "methods/active_set/loop_solver.hpp"
#include "methods/active_set/tuning.hpp"

namespace vexity::active_set {
namespace {

class ActiveSetWorkspace final : public Workspace {
 public:
  void load(const ConeProgram& program, Change change, std::shared_ptr<NaturalUnits> natural) override {
    program_ = &program;
    if (natural) {
      natural_ = std::move(natural);
    } else if (!natural_ || change != Change::none) {
      natural_ = std::make_shared<NaturalUnits>(program);
    }
    if (change >= Change::bounds) is_prepared_ = false;
    if (change == Change::values && solver_) solver_->note_new_matrices();
  }

  void prepare(const Context& /*context*/, const Outlook& outlook) override {
    solver_.reset();
    predicted_work_ = infinity;
    RowRoles roles(*program_, natural_->of(*program_), outlook.varying);
    const double most_work =
        std::min(tuning::most_factor_work, tuning::most_factor_work_in_solves * outlook.work_to_beat);
    std::optional<Fronts> fronts = find_fronts(program_->P, roles, most_work);
    if (fronts && !has_crossed_bounds(*program_)) {
      layout_.emplace(*program_, std::move(roles), std::move(*fronts));
      predicted_work_ = layout_->predicted_work(*program_, outlook.change);
      if (predicted_work_ < outlook.work_to_beat) solver_.emplace(*program_, *layout_);
    }
    is_prepared_ = true;
  }

  double predicted_work() const override { return predicted_work_; }
  double last_work() const override { return solver_ ? solver_->last_work() : 0; }

  void solve(const Task& task, const Context& context, ConeSolution& claim) override {
    if (!is_prepared_) prepare(context, {.varying = task.varying});
    claim.status = Status::failed;
    if (solver_) solver_->solve(*program_, *natural_, task, context, claim);
  }

  void resume(const Task& /*task*/, const Context& /*context*/, ConeSolution& claim) override {
    claim.status = Status::failed;
    if (solver_) solver_->refine(*program_, claim);
  }

 private:
  const ConeProgram* program_ = nullptr;
  std::shared_ptr<NaturalUnits> natural_;
  double predicted_work_ = infinity;
  bool is_prepared_ = false;
  std::optional<Layout> layout_;
  std::optional<LoopSolver> solver_;  ///< Empty where the method is not worth trying.
};

class ActiveSetMethod final : public Method {
 public:
  ActiveSetMethod() : Method("active_set") {}

  Traits traits() const override {
    return {.abilities = {.quadratic_objective = true, .bounds = true}, .leaves_iterate = true};
  }
  int rank(const ConeProgram& /*program*/) const override { return -1; }
  std::unique_ptr<Workspace> make_workspace() const override { return std::make_unique<ActiveSetWorkspace>(); }
};

}  // namespace

const Method& method() {
  static const ActiveSetMethod only;
  return only;
}

}  // namespace vexity::active_set
