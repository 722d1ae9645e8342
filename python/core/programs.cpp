#include "programs.hpp"

#include "base/stopwatch.hpp"
#include "expr/nodes/leaf.hpp"
#include "expr/traversal.hpp"
#include "leaves.hpp"
#include "pipeline/program_state.hpp"

namespace vexity::python {
namespace {

/// Each report of a batch's progress waits for the GIL, so they are at least this far apart.
constexpr double seconds_between_reports = 0.1;

struct BatchCancelled {};

// A program may have written anything into the array of the last result, such as NaN for a plot.
bool has_usable_guess(Leaf& leaf) {
  try {
    return leaf.refresh() && leaf.is_guess();
  } catch (const ValueError&) {
    return false;
  }
}

[[noreturn]] void refuse_missing_value(const Expr& storage) {
  const std::string name = detail::as<detail::LeafNode>(storage.node()).name();
  PyErr_SetString(nb::module_::import_("vexity.error").attr("ParameterError").ptr(),
                  fmt::format("the parameter {} has no value; set {}.value before solving", name, name).c_str());
  throw nb::python_error();
}

}  // namespace

CompiledModel::CompiledModel(Problem problem, SolveOptions options)
    : problem_(std::move(problem)), options_(std::move(options)) {
  options_.cancel = &cancel_;
  const nb::gil_scoped_release released;
  program_ = problem_.compile(options_);
  // These include the parameters in the bounds of variables, which are no leaves of the model.
  for (const auto& input : detail::state_of(program_).compilation().parameters()) parameters_.push_back({input.leaf});
}

// Whoever has the mutex may be waiting for the GIL, so nobody waits for the mutex with it.
std::unique_lock<std::recursive_mutex> CompiledModel::take_turn() {
  std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock) {
    const nb::gil_scoped_release released;
    lock.lock();
  }
  return lock;
}

bool CompiledModel::uses(const Leaf& parameter) const {
  return detail::state_of(program_).compilation().lowering().evaluator().input_of(parameter.storage().node()) !=
         nullptr;
}

void CompiledModel::set_options(SolveOptions options) {
  const auto turn = take_turn();
  options_ = std::move(options);
  options_.cancel = &cancel_;
  are_options_new_ = true;
}

void CompiledModel::set(const Assignment& values) {
  const auto turn = take_turn();
  program_.set(values);
}

bool CompiledModel::take_parameters(bool are_needed) {
  const auto turn = take_turn();
  bool are_complete = true;
  for (Watched& watched : parameters_) {
    Leaf* leaf = Leaf::of(watched.storage);
    if (leaf == nullptr) continue;
    if (!leaf->refresh()) {
      if (are_needed) refuse_missing_value(watched.storage);
      are_complete = false;
    } else if (watched.version != leaf->version()) {
      Assignment value;
      value.set_numbers(watched.storage, leaf->numbers());
      program_.set(value);
      watched.version = leaf->version();
    }
  }
  return are_complete;
}

// As in CVXPY, a value that the user gives to an integer variable is a first incumbent.
void CompiledModel::start_from_guesses() {
  Assignment guesses;
  bool has_guess = false;
  for (const Expr& storage : variables_) {
    Leaf* leaf = detail::as<detail::VariableNode>(storage.node()).has_integers() ? Leaf::of(storage) : nullptr;
    if (leaf == nullptr || !has_usable_guess(*leaf)) continue;
    guesses.set_numbers(storage, leaf->numbers());
    has_guess = true;
  }
  if (!has_guess) return;
  options_.start = guesses;
  are_options_new_ = true;
}

Solution CompiledModel::solve() {
  const auto turn = take_turn();
  const Solution* solution = nullptr;
  run_interruptibly(cancel_, [&] {
    solution = are_options_new_ ? &program_.solve(options_) : &program_.solve();
    are_options_new_ = false;
    options_.start = {};
  });
  return *solution;
}

void CompiledModel::publish_to(const nb::tuple& statements) {
  statements_ = nb::cast<Statements>(statements);
  owner_of_statements_ = statements;
}

nb::object CompiledModel::solve_in_place() {
  const auto turn = take_turn();
  take_parameters(true);
  if (variables_.empty()) variables_ = detail::leaves_of(problem_.model(), detail::holds_variable);
  if (options_.warm_start) start_from_guesses();
  nb::object result = nb::cast(solve());
  const auto& solution = nb::cast<const Solution&>(result);
  const detail::Outcome& outcome = detail::outcome_of(solution);
  for (const Expr& storage : variables_) {
    if (Leaf* leaf = Leaf::of(storage))
      leaf->take_result(solution.has_iterate() ? outcome.numbers_of(storage) : nullptr, outcome.edge_slack);
  }
  for (Statement* statement : statements_) statement->solution = result;
  return result;
}

ConeProgram& CompiledModel::cone_program() {
  const auto turn = take_turn();
  const nb::gil_scoped_release released;
  return const_cast<ConeProgram&>(program_.cone_program());
}

void CompiledModel::run_batch(std::optional<int> threads, const nb::object& progress,
                              const std::function<void(const Program&, const BatchOptions&)>& work) {
  // The batch has a copy, so that `progress` may use this program from any of the threads.
  const Program copy = [this] {
    const auto turn = take_turn();
    return program_;
  }();
  const Stopwatch clock;
  double last_report = 0;
  const auto report = [&](const BatchProgress& state) {
    if (cancel_) throw BatchCancelled();
    if (progress.is_none() || clock.seconds() < last_report + seconds_between_reports) return;
    last_report = clock.seconds();
    const nb::gil_scoped_acquire gil;
    progress(state.finished);
  };
  run_interruptibly(cancel_, [&] {
    try {
      work(copy, {threads, report});
    } catch (const BatchCancelled&) {  // NOLINT(bugprone-empty-catch): run_interruptibly sees the flag
    }
  });
}

Sensitivity CompiledModel::sensitivity(const Solution& solution, bool fix_integers) {
  const auto turn = take_turn();
  const nb::gil_scoped_release released;
  return program_.sensitivity(solution, {fix_integers});
}

void bind_programs(nb::module_& module) {
  using nb::literals::operator""_a;
  nb::class_<CompiledModel>(module, "CompiledModel")
      .def(nb::init<Problem, SolveOptions>())
      .def("set_options", &CompiledModel::set_options)
      .def("uses", &CompiledModel::uses)
      .def("set", &CompiledModel::set)
      .def("take_parameters", &CompiledModel::take_parameters)
      .def_prop_ro("has_parameters", &CompiledModel::has_parameters)
      .def("solve", &CompiledModel::solve)
      .def("solve_in_place", &CompiledModel::solve_in_place)
      .def("publish_to", &CompiledModel::publish_to)
      .def("cone_program", &CompiledModel::cone_program, nb::rv_policy::reference_internal)
      .def(
          "solve_batch",
          [](CompiledModel& model, const std::vector<Assignment>& rounds, std::optional<int> threads,
             const nb::object& progress) {
            std::vector<Solution> solutions;
            model.run_batch(threads, progress, [&](const Program& program, const BatchOptions& options) {
              solutions = program.solve_batch(rounds, options);
            });
            return solutions;
          },
          "rounds"_a, "threads"_a.none(), "progress"_a.none());
}

}  // namespace vexity::python
