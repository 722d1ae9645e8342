#include <vexity/vexity.hpp>

#include "base/eigen_sparse.hpp"
#include "cli/solve.hpp"
#include "cone/cones.hpp"
#include "expr/nodes/select.hpp"

namespace vexity::cli {
namespace {

Constraint constraint_of(const Cone& cone, const Expr& slack) {
  if (cone.kind == ConeKind::zero) return -slack == 0;
  if (cone.kind == ConeKind::nonnegative) return slack >= 0;
  const Index n = cone.dimension;
  if (cone.kind == ConeKind::semidefinite) {
    const Eigen::MatrixXd weights =
        Eigen::MatrixXd::NullaryExpr(n, n, [](Index i, Index j) { return i == j ? 1 : std::sqrt(0.5); });
    return psd(multiply(weights, detail::gather(slack, {n, n}, [](Index i, Index j) {
                          return triangle_index(std::min(i, j), std::max(i, j));
                        })));
  }
  const Relation relation = cone.kind == ConeKind::second_order ? Relation::second_order
                            : cone.kind == ConeKind::power      ? Relation::power
                                                                : Relation::exponential;
  return {relation, reshape(slack, n, cone.count), 0, cone.exponent};
}

/// The constraints of a file as a model, whose requirements it can name in the file's words.
class FileModel {
 public:
  explicit FileModel(const ProblemFile& file) : file_(file), row_names_(file.program.rows()) {
    const ConeProgram& program = file.program;
    const auto column = [](Index size, auto entry) {
      return Eigen::VectorXd(Eigen::VectorXd::NullaryExpr(size, [&](Index k) { return entry(static_cast<int>(k)); }));
    };
    const Variable x(program.variables(),
                     {.lower = column(program.variables(), [&](int j) { return program.lower_bound(j); }),
                      .upper = column(program.variables(), [&](int j) { return program.upper_bound(j); })});
    const Expr slack = column(program.rows(), [&](int row) { return program.b[row]; }) - eigen_view(program.A) * x;
    for_each_run(program.cones, [&](const Cone& run, int first) {
      const Cone cone = run.kind == ConeKind::semidefinite ? single(run) : run;
      for (int row = first; row < first + run.rows(); row += cone.rows()) {
        constraints.push_back(constraint_of(cone, slack.segment(row, cone.rows())));
        starts_.emplace_back(row, is_linear(cone.kind) ? 1 : cone.rows_each());
      }
    });
    constraints.push_back(x(program.integers) == Variable(std::ssize(program.integers), {.integer = true}));
    for (const NamedRow& named : file.named_rows) {
      for (const int row : {named.row, named.opposite_row}) {
        if (row >= 0) row_names_[row] = named.name;
      }
    }
  }

  /// Returns false for the ties to the integers, which are no part of the file.
  bool rename(Requirement& requirement) const {
    const auto k = static_cast<int>(requirement.entry);
    if (requirement.kind == Requirement::Kind::integrality) {
      requirement.text = variable_name(file_.program.integers[k]) + " is an integer";
    } else if (!requirement.constraint) {
      const bool is_lower = requirement.kind == Requirement::Kind::lower_bound;
      requirement.text =
          fmt::format("the bound {} {} {:g}", variable_name(k),
                      is_lower ? ">=" : "<=", is_lower ? file_.program.lower_bound(k) : file_.program.upper_bound(k));
    } else if (*requirement.constraint < starts_.size()) {
      const auto [first, size] = starts_[*requirement.constraint];
      const int row = first + k * size;
      requirement.text = !row_names_[row].empty() ? "the row " + row_names_[row]
                         : size == 1
                             ? fmt::format("row {} of the cone program", row + 1)
                             : fmt::format("the cone on rows {} to {} of the cone program", row + 1, row + size);
    } else {
      requirement.text = variable_name(file_.program.integers[k]) + " is an integer";
      return false;
    }
    return true;
  }

  std::vector<Constraint> constraints;

 private:
  std::string variable_name(int j) const {
    return j < length(file_.variable_names) ? file_.variable_names[j] : fmt::format("x[{}]", j + 1);
  }

  const ProblemFile& file_;
  std::vector<std::string> row_names_;
  std::vector<std::pair<int, int>> starts_;  ///< Of each constraint: its first row, and the rows of each piece.
};

}  // namespace

std::optional<Diagnosis> explain_standard_file(const ProblemFile& file, SolveOptions options) {
  const FileModel model(file);
  const Solution solution = satisfy(model.constraints).solve(options);
  if (solution.status() != Status::infeasible) return std::nullopt;
  options.time_limit = std::max(0.0, options.time_limit - solution.solve_seconds());
  Diagnosis diagnosis = diagnose(solution, options);
  std::vector<Requirement> conflict;
  for (Requirement& requirement : diagnosis.conflict) {
    if (model.rename(requirement)) conflict.push_back(requirement);
  }
  diagnosis.conflict = std::move(conflict);
  for (Relaxation& change : diagnosis.relaxation) model.rename(change.requirement);
  return diagnosis;
}

}  // namespace vexity::cli
