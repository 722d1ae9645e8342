#include <vexity/pipeline/program.hpp>

#include "methods/options.hpp"
#include "pipeline/program_state.hpp"

namespace vexity {

Program::Program(std::unique_ptr<detail::ProgramState> state) : state_(std::move(state)) {}
Program::Program() = default;
Program::Program(const Program& other)
    : state_(other.state_ ? std::make_unique<detail::ProgramState>(*other.state_) : nullptr) {}
Program::Program(Program&& other) noexcept = default;
Program::~Program() = default;

Program& Program::operator=(Program other) noexcept {
  state_.swap(other.state_);
  std::swap(solution_, other.solution_);
  return *this;
}

detail::ProgramState& Program::state() const {
  if (state_ == nullptr) fail<ValueError>("this Program is empty; assign the result of Problem::compile to it first");
  return *state_;
}

detail::ProgramState& detail::state_of(const Program& program) { return program.state(); }

void Program::set(const Assignment& values) {
  state().parameters.set(values);
  for (const Expr& leaf : values.leaves()) state().missed->catch_up(leaf);
}

double* Program::stage(const Parameter& parameter, Shape shape, bool complex) {
  return state().parameters.stage(parameter, shape, complex).data();
}

void Program::commit(const Parameter& parameter, bool complex) {
  state().parameters.commit(parameter, complex);
  state().missed->catch_up(parameter.storage());
}

void Program::set_sparse(const Parameter& parameter, const detail::SparseColumns& value) {
  state().parameters.set_sparse(parameter, value);
  state().missed->catch_up(parameter.storage());
}

void Program::add_to_start(const Variable& variable, detail::DenseColumns<const double> guess) {
  if (guess.shape != variable.shape()) {
    fail<ShapeError>("{} is {}, but the guess at it is {}", variable.name(), to_string(variable.shape()),
                     to_string(guess.shape));
  }
  const Eigen::Map<const Eigen::MatrixXd, 0, Eigen::OuterStride<>> value(guess.data, guess.shape.rows, guess.shape.cols,
                                                                         Eigen::OuterStride<>(guess.stride));
  if (value.hasNaN()) fail<ValueError>("the guess at {} holds a NaN", variable.name());
  const bool is_stored_whole = &variable.unknowns().node() == &variable.node();
  is_stored_whole ? state().start.add(variable, guess) : state().start.add({{variable, Eigen::MatrixXd(value)}});
}

const Solution& Program::solve() {
  state().solve(*solution_.outcome_);
  return solution_;
}

const Solution& Program::solve(const SolveOptions& options) {
  validate(options);
  state().set_options(options);
  return solve();
}

std::vector<std::string> Program::warnings() const { return state().missed->warnings(); }

Plan Program::plan() { return state().plan(); }

const ConeProgram& Program::cone_program() { return state().exported_program(); }

}  // namespace vexity
