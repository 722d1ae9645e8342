#include "support/cone_programs.hpp"

#include <Eigen/Eigenvalues>

#include "base/eigen_sparse.hpp"
#include "base/sparse.hpp"
#include "cone/cones.hpp"

namespace vexity::testing {
namespace {

VectorXd packed(const MatrixXd& M) {
  VectorXd v(M.rows() * (M.rows() + 1) / 2);
  for (Index k = 0; k < v.size(); ++k) {
    const auto [i, j] = triangle_place(k);
    v(k) = M(i, j) * (i == j ? 1 : std::sqrt(2.0));
  }
  return v;
}

/// Points of a cone and of its dual: inside both, or on their boundaries and orthogonal.
struct ConePair {
  VectorXd s;
  VectorXd z;
};

ConePair complementary_pair(const Cone& cone, Random& random) {
  const double u = random.uniform(0.5, 2);
  const double v = random.uniform(0.5, 2);
  const double t = random.uniform(-1, 1);
  switch (cone.kind) {
    case ConeKind::zero:
      return {scalar(0), scalar(t)};
    case ConeKind::nonnegative:
      return t > 0 ? ConePair{scalar(u), scalar(0)} : ConePair{scalar(0), scalar(v)};
    case ConeKind::second_order: {
      VectorXd w(cone.dimension);
      w << 1, random.matrix(cone.dimension - 1, 1).normalized();
      return {u * w, v * (2 * VectorXd::Unit(cone.dimension, 0) - w)};
    }
    case ConeKind::exponential:
      return {u * column({t, 1, std::exp(t)}), v * column({-1, t - 1, std::exp(-t)})};
    case ConeKind::power: {
      const double a = cone.exponent;
      const double mean = std::pow(u, a) * std::pow(v, 1 - a);
      return {column({u, v, mean}), column({a * mean / u, (1 - a) * mean / v, -1})};
    }
    default: {
      const MatrixXd Q = Eigen::SelfAdjointEigenSolver<MatrixXd>(random.definite(cone.dimension)).eigenvectors();
      const MatrixXd part = Q.leftCols(1) * Q.leftCols(1).transpose();
      return {packed(u * part), packed(v * (MatrixXd::Identity(Q.rows(), Q.rows()) - part))};
    }
  }
}

// A sum of several boundary points lies inside.
ConePair interior_pair(const Cone& cone, Random& random) {
  ConePair sum = complementary_pair(cone, random);
  for (int k = 0; k < 7; ++k) {
    const ConePair more = complementary_pair(cone, random);
    sum = {sum.s + more.s, sum.z + more.z};
  }
  if (cone.kind == ConeKind::nonnegative) sum = {sum.s.array() + 1, sum.z.array() + 1};
  return {sum.s / 8, sum.z / 8};
}

CscMatrix compressed(const MatrixXd& dense) {
  std::vector<Triplet> entries;
  for (int j = 0; j < dense.cols(); ++j) {
    for (int i = 0; i < dense.rows(); ++i) {
      if (dense(i, j) != 0) entries.push_back({i, j, dense(i, j)});
    }
  }
  return from_triplets(static_cast<int>(dense.rows()), static_cast<int>(dense.cols()), entries);
}

class Planter {
 public:
  Planter(int seed, Status status, const Ingredients& ingredients)
      : random_(seed), status_(status), n_(random_.integer(6, 10)) {
    x_ = random_.matrix(n_, 1);
    inside_ = random_.matrix(n_, 1);
    costs_ = VectorXd::Zero(n_);
    program_.lower.assign(n_, -inf);
    program_.upper.assign(n_, inf);
    for (int k = random_.integer(0, 2); k > 0; --k) add_cone({ConeKind::zero, 1});
    for (int k = random_.integer(n_ + 2, 2 * n_); k > 0; --k) add_cone({ConeKind::nonnegative, 1});
    for (const ConeKind kind : ingredients.curved) {
      const int dimension = kind == ConeKind::second_order   ? random_.integer(2, 7)
                            : kind == ConeKind::semidefinite ? random_.integer(2, 4)
                                                             : 3;
      add_cone({kind, dimension, 1, kind == ConeKind::power ? random_.integer(1, 6) / 7.0 : 0});
    }
    const MatrixXd F = ingredients.quadratic ? random_.matrix(3, n_) : MatrixXd(0, n_);
    const MatrixXd G =
        status == Status::unbounded ? MatrixXd(F - F * inside_ * inside_.transpose() / inside_.squaredNorm()) : F;
    P_ = G.transpose() * G;
    if (status == Status::infeasible) contradict();
    if (ingredients.bounds) add_bounds();
    if (ingredients.clutter) add_clutter();
  }

  Planted finish() && {
    VectorXd q = costs_ - P_ * x_ - A_.transpose() * z_;
    if (status_ != Status::optimal) q = random_.matrix(n_, 1);
    if (status_ == Status::unbounded) q -= inside_ * (1 + q.dot(inside_)) / inside_.squaredNorm();
    program_.A = compressed(A_);
    program_.P = compressed(P_.triangularView<Eigen::Upper>());
    program_.b.assign(b_.begin(), b_.end());
    program_.q.assign(q.begin(), q.end());
    program_.r = 1;
    return {std::move(program_), status_, 0.5 * x_.dot(P_ * x_) + q.dot(x_) + 1};
  }

 private:
  void append(const Cone& cone, const MatrixXd& rows, const VectorXd& b, const VectorXd& z) {
    program_.add_cone(cone);
    A_.conservativeResize(A_.rows() + rows.rows(), n_);
    A_.bottomRows(rows.rows()) = rows;
    for (auto [whole, part] : {std::pair(&b_, &b), std::pair(&z_, &z)}) {
      whole->conservativeResize(A_.rows());
      whole->tail(rows.rows()) = *part;
    }
  }

  // Along `inside_` the slacks move into their cones: to a strictly feasible point, or without end.
  void add_cone(const Cone& cone) {
    const ConePair inner = interior_pair(cone, random_);
    const ConePair pair = status_ == Status::optimal ? complementary_pair(cone, random_) : inner;
    MatrixXd rows = random_.sparse(cone.rows(), n_, 0.7);
    const VectorXd change = status_ == Status::unbounded ? inner.s : VectorXd(inner.s - pair.s);
    if (status_ != Status::infeasible) rows -= (rows * inside_ + change) * inside_.transpose() / inside_.squaredNorm();
    append(cone, rows, rows * x_ + pair.s, pair.z);
  }

  // One more inequality makes A'z = 0 and b'z = -1.
  void contradict() { append({ConeKind::nonnegative, 1}, -z_.transpose() * A_, scalar(-1 - b_.dot(z_)), scalar(1)); }

  void add_bounds() {
    for (int j = 0; j < n_; ++j) {
      const double sign = inside_(j) > 0 ? 1 : -1;
      if (random_.chance(0.4)) continue;
      const bool binds = random_.chance(0.3);
      (sign > 0 ? program_.lower : program_.upper)[j] = x_(j) - (binds ? 0 : sign);
      if (binds) costs_(j) = sign;
      if (status_ != Status::unbounded && random_.chance(0.3))
        (sign > 0 ? program_.upper : program_.lower)[j] = x_(j) + 2 * sign;
    }
  }

  void add_clutter() {
    const Cone inequality{ConeKind::nonnegative, 1};
    const auto add_row = [&](const Cone& cone, const MatrixXd& row, double slack, double dual) {
      append(cone, row, row * x_ + scalar(slack), scalar(status_ == Status::optimal ? dual : 0));
    };
    // Four more variables, at 0: one fixed by bounds, one by a row, and two by a forcing row.
    const Index old = std::exchange(n_, n_ + 4);
    for (VectorXd* v : {&x_, &inside_, &costs_}) v->conservativeResizeLike(VectorXd::Zero(n_));
    A_.conservativeResize(Eigen::NoChange, n_);
    A_.rightCols(4) = random_.sparse(A_.rows(), 4, 0.5);
    P_.conservativeResizeLike(MatrixXd::Zero(n_, n_));
    program_.lower.insert(program_.lower.end(), {0, -inf, 0, 0});
    program_.upper.insert(program_.upper.end(), {0, inf, 5, inf});
    costs_.tail(4) = column({-2, 0, 1, 0});
    const auto unit = [&](Index j) { return MatrixXd(VectorXd::Unit(n_, j).transpose()); };
    add_row({ConeKind::zero, 1}, 3 * unit(old + 1), 0, -1);
    add_row(inequality, unit(old + 2) + 2 * unit(old + 3), 0, 1.5);
    add_row(inequality, unit(old + 2) - unit(old + 3), 6, 0);
    add_row(inequality, -2 * inside_(0) * unit(0), 0, 0.7);
    MatrixXd level = MatrixXd::Zero(2, n_);
    level.row(0).head(2) << inside_(1), -inside_(0);
    level.row(1).segment(1, 2) << inside_(2), -inside_(1);
    add_row(inequality, level.row(0), 0, 0);
    add_row(inequality, -2 * level.row(0), 0, 0.4);
    add_row(inequality, 4 * level.row(0), 1, 0);
    add_row({ConeKind::zero, 1}, level.row(1), 0, 0.3);
    add_row({ConeKind::zero, 1}, level.row(0) + level.row(1), 0, 0);
    append(inequality, random_.matrix(1, n_), scalar(inf), scalar(0));
  }

  Random random_;
  Status status_;
  int n_;
  VectorXd x_;
  VectorXd inside_;
  VectorXd costs_;
  MatrixXd A_;
  MatrixXd P_;
  VectorXd b_;
  VectorXd z_;
  ConeProgram program_;
};

bool lies_in(const Cone& cone, const VectorXd& v, bool dual, double margin) {
  const double a = cone.exponent;
  switch (cone.kind) {
    case ConeKind::zero:
      return dual || std::abs(v(0)) <= margin;
    case ConeKind::exponential:
      return column_in_cone(Relation::exponential, a, v, dual, margin);
    case ConeKind::power:
      return column_in_cone(Relation::power, a, v, dual, margin);
    case ConeKind::semidefinite: {
      MatrixXd M(cone.dimension, cone.dimension);
      for (Index k = 0; k < v.size(); ++k) {
        const auto [i, j] = triangle_place(k);
        M(i, j) = M(j, i) = v(k) / (i == j ? 1 : std::sqrt(2.0));
      }
      return Eigen::SelfAdjointEigenSolver<MatrixXd>(M).eigenvalues()(0) >= -margin;
    }
    default:
      return column_in_cone(Relation::second_order, a, v, dual, margin);
  }
}

}  // namespace

Planted planted_program(int seed, Status status, const Ingredients& ingredients) {
  return Planter(seed, status, ingredients).finish();
}

void rescale(ConeProgram& program, double decades, Random& random) {
  const auto factor = [&] { return std::pow(10, random.uniform(-decades, decades)); };
  Vector rows;
  Vector columns(program.variables());
  for_each_cone(program.cones,
                [&](const Cone& /*cone*/, int /*first*/, int size) { rows.insert(rows.end(), size, factor()); });
  std::ranges::generate(columns, factor);
  for (int i = 0; i < program.rows(); ++i) program.b[i] *= rows[i];
  for (int j = 0; j < program.variables(); ++j) {
    for (auto [matrix, others] : {std::pair(&program.A, &rows), std::pair(&program.P, &columns)}) {
      for (int k = matrix->starts[j]; k < matrix->starts[j + 1]; ++k)
        matrix->values[k] *= columns[j] * (*others)[matrix->indices[k]];
    }
    program.q[j] *= columns[j];
    program.lower[j] /= columns[j];
    program.upper[j] /= columns[j];
  }
}

::testing::AssertionResult is_answer_to(const Planted& planted, const ConeSolution& solution, double tolerance) {
  using ::testing::AssertionFailure;
  const ConeProgram& program = planted.program;
  const bool is_point = planted.status == Status::optimal;
  if (is_point ? !has_solution(solution.status) : solution.status != planted.status)
    return AssertionFailure() << "the status is " << solution.status;
  const auto vector_of = [](const auto& values) {
    return VectorXd(Eigen::Map<const VectorXd>(values.data(), std::ssize(values)));
  };
  const bool has_x = planted.status != Status::infeasible;
  const bool has_z = planted.status != Status::unbounded;
  VectorXd x = has_x ? vector_of(solution.x) : VectorXd::Zero(program.variables());
  VectorXd z = has_z ? vector_of(solution.z) : VectorXd::Zero(program.rows());
  if (!is_point) (has_x ? x : z).normalize();
  const VectorXd q = vector_of(program.q);
  const VectorXd b = vector_of(program.b).unaryExpr([](double limit) { return limit == inf ? 1e9 : limit; });
  const MatrixXd upper = program.P.cols > 0 ? MatrixXd(eigen_view(program.P)) : MatrixXd::Zero(x.size(), x.size());
  const VectorXd Px = upper.selfadjointView<Eigen::Upper>() * x;
  const VectorXd s = (is_point ? 1.0 : 0.0) * b - eigen_view(program.A) * x;
  const double margin = tolerance * (1 + x.lpNorm<Eigen::Infinity>() + z.lpNorm<Eigen::Infinity>());
  bool in_cones = true;
  for_each_cone(program.cones, [&](const Cone& cone, int row, int rows) {
    in_cones = in_cones && (program.b[row] == inf || lies_in(cone, s.segment(row, rows), false, margin)) &&
               lies_in(cone, z.segment(row, rows), true, margin);
  });
  if (!in_cones) return AssertionFailure() << "a slack or a dual is outside its cone";
  // The dual objective, in which each reduced cost must press against a finite bound.
  const VectorXd costs = (is_point ? 1.0 : 0.0) * (Px + q) + eigen_view(program.A).transpose() * z;
  double dual_value = -b.dot(z) - 0.5 * x.dot(Px);
  for (int j = 0; j < x.size(); ++j) {
    const auto limit = [&](double bound) { return is_point || std::isinf(bound) ? bound : 0; };
    if (x(j) < limit(program.lower_bound(j)) - margin || x(j) > limit(program.upper_bound(j)) + margin)
      return AssertionFailure() << "x breaks a bound";
    const double bound = costs(j) > 0 ? program.lower_bound(j) : program.upper_bound(j);
    if (std::isinf(bound) && std::abs(costs(j)) > margin)
      return AssertionFailure() << "the reduced cost " << costs(j) << " is unexplained";
    if (!std::isinf(bound)) dual_value += costs(j) * bound;
  }
  if (!has_x)
    return dual_value > 0 ? ::testing::AssertionSuccess() : AssertionFailure() << "the certificate proves nothing";
  if (!has_z)
    return q.dot(x) < 0 && Px.norm() <= margin ? ::testing::AssertionSuccess()
                                               : AssertionFailure() << "the ray does not descend";
  return near(column({solution.objective, 0.5 * x.dot(Px) + q.dot(x) + program.r, dual_value + program.r}),
              VectorXd::Constant(3, planted.optimum), 10 * tolerance);
}

}  // namespace vexity::testing
