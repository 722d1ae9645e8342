#include "base/eigen_sparse.hpp"
#include "base/gram.hpp"
#include "presolve/recast.hpp"

namespace vexity {
namespace presolve {
namespace {

class QuadraticToCone final : public RecastReduction {
 public:
  QuadraticToCone() : RecastReduction("quadratic_to_cone") {}

  bool accepts(const ConeProgram& program) const override { return program.P.nonzeros() > 0; }

 private:
  // |Fx|^2 <= 2t is |(t - 1/2, Fx)| <= t + 1/2.
  void build(const ConeProgram& source, Recast& recast) const override {
    for_each_run(source.cones, [&](const Cone& cone, int row) { recast.copy(cone, row); });
    const Eigen::SparseMatrix<double> F = sparse_gram_factor(eigen_view(source.P).selfadjointView<Eigen::Upper>());
    const int t = recast.add_variable(1);
    const int first = recast.add_cone({ConeKind::second_order, static_cast<int>(F.rows()) + 2});
    for (const int row : {first, first + 1}) {
      recast.add(row, t);
      recast.shift(row, row == first ? 0.5 : -0.5);
    }
    for (int col = 0; col < F.cols(); ++col) {
      for (Eigen::SparseMatrix<double>::InnerIterator entry(F, col); entry; ++entry)
        recast.add(first + 2 + entry.index(), col, entry.value());
    }
    recast.result.P = {};
  }
};

}  // namespace
}  // namespace presolve

std::shared_ptr<const ConeReduction> quadratic_to_cone() { return std::make_shared<presolve::QuadraticToCone>(); }

}  // namespace vexity
