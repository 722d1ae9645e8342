#pragma once

#include <functional>
#include <vector>

#include <vexity/cone/cone_program.hpp>
#include <vexity/expr/evaluate.hpp>
#include <vexity/pipeline/sensitivity.hpp>
#include <vexity/pipeline/solution.hpp>
#include <vexity/solvers/solver.hpp>

namespace vexity::detail {
class ProgramState;
}

#pragma GCC visibility push(default)

namespace vexity {
class Program;
namespace detail {
ProgramState& state_of(const Program& program);
}

struct BatchProgress {
  std::size_t finished = 0;
  std::size_t total = 0;
};

struct BatchOptions {
  std::optional<int> threads{};  ///< At least 1. By default, one for each core.
  /// Called after each solve, one call at a time.
  std::function<void(const BatchProgress&)> progress{};
};

/// A compiled problem, for solving again and again. It owns its parameter values and its workspace, so copies can run
/// in different threads. After the first solve, `set` and `solve` do not allocate, under the conditions that
/// docs/real-time.md lists.
class Program {
 public:
  /// An empty program, to be assigned later. Any other use throws ValueError.
  Program();
  Program(const Program& other);
  Program(Program&& other) noexcept;
  Program& operator=(Program other) noexcept;
  ~Program();

  /// Sets a parameter for this program only, from a number or an Eigen expression. Throws ShapeError or ValueError, and
  /// leaves the old value in place, if the value breaks the shape, the bounds or an attribute, or holds a NaN, or if
  /// the parameter is not in this problem.
  template <class Value>
  void set(const Parameter& parameter, const Value& value) {
    if constexpr (detail::Number<Value>) {
      *stage(parameter, {}, false) = static_cast<double>(value);
      commit(parameter, false);
    } else if constexpr (requires {
                           value.matrix().real();
                           value.derived().eval().data();
                         }) {
      set_dense(parameter, value.matrix());
    } else if constexpr (std::is_same_v<Value, Eigen::SparseMatrix<double>>) {
      set_sparse(parameter, detail::view_of_sparse(value));
    } else if constexpr (std::is_same_v<Value, std::complex<double>>) {
      set_dense(parameter, Eigen::Matrix<Value, 1, 1>::Constant(value));
    } else {
      set({{parameter, parameter.captured(value)}});
    }
  }
  /// Sets several parameters. Throws ValueError, and sets none, if one is not of this problem.
  void set(const Assignment& values);

  /// Adds a guess at a variable to the start of the next solve, as SolveOptions::start does. In a program with
  /// parameters it does not allocate, unless the variable is symmetric or complex.
  /// Throws ShapeError or ValueError unless it is a variable of this problem, and the guess has its shape.
  void set_start(const Variable& variable, const Eigen::Ref<const Eigen::MatrixXd>& guess) {
    add_to_start(variable, detail::view_of_dense(guess));
  }

  /// Solves at this program's parameter values. The next solve overwrites the result, so copy it to keep it. Throws
  /// ValueError at a parameter without a value, or at values that make a coefficient NaN or infinite, DcpError at
  /// values that break one of Check::conditions, and SolverError where no solver fits.
  const Solution& solve();
  /// Solves with other options, which also apply to later solves. The model's reductions were chosen by
  /// Problem::compile and stay as they are. So a solver that takes only linear constraints should already be named in
  /// `compile`, which then tries to avoid cones.
  const Solution& solve(const SolveOptions& options);

  /// One solve, or round, for each assignment, spread over threads. A parameter that an assignment leaves out has the
  /// value that it has in this program. The program itself is not changed. Each round runs on one thread without a warm
  /// start, so the results do not depend on the number of threads. If `set` or `solve` throws in a round, the batch
  /// throws. SolveOptions::progress is called from all the threads.
  std::vector<Solution> solve_batch(const std::vector<Assignment>& rounds, const BatchOptions& options = {}) const;

  /// The derivatives of the last solution by the parameters, as docs/sensitivity.md describes them. Throws ValueError
  /// where there is no solution or no parameter, and for a problem that is only quasiconvex, that has a function
  /// without a conic form, or that has integers which the options do not fix.
  Sensitivity sensitivity(const SensitivityOptions& options = {});
  /// The same for an earlier solution of this program or of a copy of it, such as one from a batch.
  Sensitivity sensitivity(const Solution& solution, const SensitivityOptions& options = {});
  /// One pass at each solution, with the seeds of the same index, spread over threads. The results do not depend on the
  /// number of threads. If a round throws, the batch does.
  std::vector<Tangent> forward_batch(const std::vector<Solution>& solutions, const std::vector<Seeds>& changes,
                                     const BatchOptions& batch = {}, const SensitivityOptions& options = {}) const;
  std::vector<Gradient> backward_batch(const std::vector<Solution>& solutions, const std::vector<Seeds>& slopes,
                                       const BatchOptions& batch = {}, const SensitivityOptions& options = {}) const;

  /// Names each parameter that `Parameter::set` has changed since this program got its value. The log of a solve and
  /// the problem's `check().warnings()` have these too.
  std::vector<std::string> warnings() const;

  /// The reductions, the solver and its data at the current parameter values. Throws as `solve`.
  Plan plan();
  /// The model as a cone program at the current parameter values, before any reduction for a solver. Throws ValueError
  /// at a parameter without a value, and DcpError at values that break one of Check::conditions.
  const ConeProgram& cone_program();

 private:
  friend class Problem;
  friend detail::ProgramState& detail::state_of(const Program& program);
  explicit Program(std::unique_ptr<detail::ProgramState> state);
  detail::ProgramState& state() const;

  template <class Matrix>
  void set_dense(const Parameter& parameter, const Matrix& value) {
    constexpr bool complex = Eigen::NumTraits<typename Matrix::Scalar>::IsComplex;
    Eigen::Map<Eigen::MatrixXd> staged(stage(parameter, {value.rows(), value.cols()}, complex), value.rows(),
                                       (complex ? 2 : 1) * value.cols());
    if constexpr (complex) {
      staged.leftCols(value.cols()) = value.real().template cast<double>();
      staged.rightCols(value.cols()) = value.imag().template cast<double>();
    } else {
      staged.noalias() = value.template cast<double>();
    }
    commit(parameter, complex);
  }

  /// Returns a buffer for a value of that shape, with the imaginary part after the real one. Once the caller has filled
  /// it, `commit` validates the value and stores it.
  double* stage(const Parameter& parameter, Shape shape, bool complex);
  void commit(const Parameter& parameter, bool complex);
  void set_sparse(const Parameter& parameter, const detail::SparseColumns& value);
  void add_to_start(const Variable& variable, detail::DenseColumns<const double> guess);

  std::unique_ptr<detail::ProgramState> state_;
  Solution solution_;
};

}  // namespace vexity

#pragma GCC visibility pop
