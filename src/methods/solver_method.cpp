#include "methods/solver_method.hpp"

#include "cone/cones.hpp"

namespace vexity {
namespace {

class StatelessWorkspace final : public SolverWorkspace {
 public:
  explicit StatelessWorkspace(const StatelessSolver& solver) : solver_(solver) {}
  void solve(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) override {
    solution = {};
    solver_.solve(program, options, solution);
  }

 private:
  const StatelessSolver& solver_;
};

/// Keeps the terms of SolverWorkspace: the solver may refer to the program that it was prepared for, and only the
/// values of that program change. So new values go into one copy, and any other change prepares the solver again.
class SolverBridge final : public Workspace {
 public:
  SolverBridge(const Solver& solver, const std::string& name) : solver_(solver), options_{.solver = name} {}

  void load(const ConeProgram& program, Change change, std::shared_ptr<NaturalUnits> /*natural*/) override {
    if (workspace_ && change == Change::none) return;
    if (change > Change::values && !differ_in_values_only(program_, program)) workspace_.reset();
    program_ = program;
    if (!workspace_) workspace_ = solver_.prepare(program_);
  }

  void solve(const Task& task, const Context& context, ConeSolution& claim) override {
    if (task.start != nullptr && !program_.integers.empty()) workspace_->set_start(task.start->x);
    workspace_->solve(program_, options_for(task, context), claim);
    account_for(claim, context);
  }

  void resume(const Task& task, const Context& context, ConeSolution& claim) override {
    workspace_->resume(program_, options_for(task, context), claim);
    account_for(claim, context);
  }

 private:
  // The limits are what is left of them. The callbacks hold only a reference, so that assigning them does not allocate.
  const SolveOptions& options_for(const Task& task, const Context& context) {
    options_.tolerance = task.tolerance;
    options_.mip_gap = task.mip_gap;
    options_.max_nodes = task.max_nodes;
    options_.presolve = task.presolve;
    options_.warm_start = task.warm_start;
    if (task.solver_options == nullptr) options_.solver_options.clear();
    if (task.solver_options != nullptr) options_.solver_options = *task.solver_options;
    options_.max_iterations = context.iterations.left();
    options_.time_limit = context.deadline.seconds_left();
    options_.cancel = context.deadline.cancel_flag();
    options_.threads = context.threads.available();
    options_.verbose = context.log.is_on();
    options_.log = nullptr;
    if (options_.verbose) options_.log = [log = context.log](std::string_view line) { log.write(line); };
    options_.progress = nullptr;
    if (context.progress != nullptr) options_.progress = std::cref(*context.progress);
    return options_;
  }

  void account_for(const ConeSolution& claim, const Context& context) const {
    context.iterations.spend(claim.iterations);
    context.log.line("{} ended as {} after {} iterations", options_.solver, to_string(claim.status), claim.iterations);
  }

  const Solver& solver_;
  SolveOptions options_;
  ConeProgram program_;
  std::unique_ptr<SolverWorkspace> workspace_;
};

class SolverMethod final : public Method {
 public:
  explicit SolverMethod(std::shared_ptr<const Solver> solver) : Method(solver->name()), solver_(std::move(solver)) {}

  Traits traits() const override { return {solver_->abilities()}; }
  std::optional<std::string> objection(const ConeProgram& program) const override {
    return solver_->objection(program);
  }
  int rank(const ConeProgram& program) const override { return solver_->rank(program); }
  std::unique_ptr<Workspace> make_workspace() const override {
    return std::make_unique<SolverBridge>(*solver_, name());
  }

 private:
  std::shared_ptr<const Solver> solver_;
};

}  // namespace

std::unique_ptr<SolverWorkspace> StatelessSolver::prepare(const ConeProgram& /*program*/) const {
  return std::make_unique<StatelessWorkspace>(*this);
}

std::unique_ptr<const Method> method_of(std::shared_ptr<const Solver> solver) {
  return std::make_unique<SolverMethod>(std::move(solver));
}

}  // namespace vexity
