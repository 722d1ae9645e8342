#include "lower/symmetry.hpp"

#include <random>

#include "expr/definiteness.hpp"
#include "expr/evaluator.hpp"
#include "expr/nodes/leaf.hpp"
#include "expr/operand.hpp"
#include "expr/transformer.hpp"

namespace vexity::lower {

using namespace detail;

namespace {

/// A function of parameters could vanish at the sample and nowhere else, so it becomes a parameter of its own.
class FreeParameters final : public Transformer {
 public:
  FreeParameters() : Transformer(holds_parameter) {}

 private:
  std::optional<Expr> replace(const Expr& expr) override {
    if (expr.node().kind() != Kind::atom) return std::nullopt;
    return Parameter(expr.shape());
  }
};

// A parameter that is declared symmetric, or Hermitian, gets such a sample.
void mirror_if_declared(const ParameterNode& parameter, double* numbers) {
  const ParameterOptions& options = parameter.options();
  if (!options.symmetric && !options.psd && !options.hermitian) return;
  const Index n = parameter.rows();
  if (const CscMatrix* pattern = parameter.pattern()) {
    for_each_stored({numbers, parameter.shape(), pattern}, [&](Index i, Index j, double /*value*/) {
      const int mirror = find_entry(*pattern, j, i);
      numbers[find_entry(*pattern, i, j)] = mirror < 0 ? 0 : numbers[mirror];
    });
    return;
  }
  for (Index part = 0; part * n < parameter.cols(); ++part) {
    AtomResult matrix(numbers + part * n * n, n, n);
    matrix = (matrix + (part == 0 ? 1.0 : -1.0) * matrix.transpose()).eval();
  }
}

void remove_noise(Span values, std::size_t first_equality) {
  double size = 0;
  for (const double value : values) size = std::max(size, std::abs(value));
  for (double& value : values.subspan(first_equality)) {
    if (std::abs(value) <= rounding_noise * size && size < infinity) value = 0;
  }
}

}  // namespace

// Two polynomials that agree at random points are the same polynomial.
std::vector<int> asymmetric_entries(const Expr& E) {
  const int n = E.node().rows();
  if (n < 2) return {};
  Evaluator evaluator;
  const int slot = evaluator.add(FreeParameters().transform(E));
  Evaluator::State state = evaluator.make_state();
  std::minstd_rand random(1);  // The same model must always give the same program
  std::vector<int> entries;
  // Variables of two sizes, so that neither the constants nor the coefficients can drown the others.
  for (const double size : {1e-20, 1e20}) {
    for (const Evaluator::Input& input : evaluator.inputs()) {
      double* numbers = state.slots.data() + input.slot;
      const bool is_parameter = input.leaf.node().kind() == Kind::parameter;
      const double unit = (is_parameter ? 1 : size) / std::minstd_rand::max();
      std::generate_n(numbers, input.count, [&] { return unit * (static_cast<double>(random()) + 1e9); });
      if (is_parameter) mirror_if_declared(as<ParameterNode>(input.leaf.node()), numbers);
    }
    evaluator.run(state, 0);
    const AtomResult value(state.slots.data() + slot, n, n);
    for (int j = 0; j < n; ++j) {
      for (int i = 0; i < j; ++i) {
        if (!(std::abs(value(i, j) - value(j, i)) <= 1e-12 * std::abs(value(i, j)))) entries.push_back(i + j * n);
      }
    }
  }
  std::ranges::sort(entries);
  entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
  return entries;
}

void remove_symmetry_noise(std::span<const SymmetryRows> constraints, ConeProgram& program) {
  if (constraints.empty()) return;
  for (const SymmetryRows& rows : constraints) {
    remove_noise(Span(program.b).subspan(rows.first, rows.end - rows.first), rows.equalities - rows.first);
  }
  CscMatrix& A = program.A;
  for (int col = 0; col < A.cols; ++col) {
    const int* end = A.indices.data() + A.starts[col + 1];
    for (const int* at = A.indices.data() + A.starts[col]; at != end;) {
      const auto rows = std::ranges::upper_bound(constraints, *at, {}, &SymmetryRows::end);
      if (rows == constraints.end()) break;
      const int* first = std::lower_bound(at, end, rows->first);
      at = std::lower_bound(first, end, rows->end);
      remove_noise(Span(A.values).subspan(first - A.indices.data(), at - first),
                   std::lower_bound(first, at, rows->equalities) - first);
    }
  }
}

}  // namespace vexity::lower
