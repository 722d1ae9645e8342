#include <array>
#include <cmath>

#include "methods/interior_point/cones/cone_block.hpp"

namespace vexity::interior_point {
namespace {

double tail_dot(const double* a, const double* b, auto size) {
  double sum = 0;
  for (int i = 1; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

// sqrt(v0^2 - |v1|^2), as a product so that it stays accurate near the boundary.
double hyperbolic_norm(const double* v, auto size) {
  const double tail = std::sqrt(tail_dot(v, v, size));
  return std::sqrt((v[0] - tail) * (v[0] + tail));
}

// The inverse of the longest step from v along d. The rotation that takes v to the centre of the cone takes d to rho,
// and the answer is minus the smaller eigenvalue of rho.
double boundary_rate(const double* v, double inverse_norm, const double* d, auto size) {
  const double head = (v[0] * d[0] - tail_dot(v, d, size)) * inverse_norm;
  const double along = (head + d[0]) / (v[0] * inverse_norm + 1) * inverse_norm;
  double tail = 0;
  for (int i = 1; i < size; ++i) tail += (d[i] - along * v[i]) * (d[i] - along * v[i]);
  return (std::sqrt(tail) - head) * inverse_norm;
}

/// Nesterov-Todd scaling: H = W^2 = eta^2 (2 w w' - J) with J = diag(1, -1, ..., -1), and lambda = W z = W^-1 s.
class SecondOrderCones final : public ExplicitBlock {
 public:
  SecondOrderCones(int first, int rows, std::span<const Cone> cones)
      : ExplicitBlock(first, rows), w_(rows), lambda_(rows) {
    int largest = 0;
    for (const Cone& cone : cones) {
      for (int k = 0; k < cone.count; ++k, first += cone.dimension) cones_.push_back({first, cone.dimension});
      largest = std::max(largest, cone.dimension);
    }
    a_.resize(largest);
    b_.resize(largest);
  }

  ConeTraits traits() const override { return {tuning::second_order_share, true}; }
  int degree() const override { return length(cones_); }

  void add_centre(double amount, double* v) const override {
    for (const Scaled& cone : cones_) v[cone.at] += amount;
  }

  double depth(const double* v, bool /*dual*/) override {
    double least = infinity;
    for (const Scaled& cone : cones_) {
      least = std::min(least, v[cone.at] - std::sqrt(tail_dot(v + cone.at, v + cone.at, cone.size)));
    }
    return least;
  }

  bool update_scaling(ConePair point, double /*mu*/) override {
    bool is_interior = true;
    for_each_sized([&](Scaled& cone, auto size, auto... /*scratch*/) {
      const double* s = point.s + cone.at;
      const double* z = point.z + cone.at;
      const double s_norm = hyperbolic_norm(s, size);
      const double z_norm = hyperbolic_norm(z, size);
      is_interior = is_interior && s_norm > 0 && z_norm > 0;
      if (!is_interior) return;
      const double to_s = cone.inverse_s_norm = 1 / s_norm;
      const double to_z = cone.inverse_z_norm = 1 / z_norm;
      cone.eta = std::sqrt(s_norm * to_z);
      const double gamma = std::sqrt(0.5 + 0.5 * std::max(1.0, (s[0] * z[0] + tail_dot(s, z, size)) * to_s * to_z));
      double* w = &w_[cone.at - first_];
      double* lambda = &lambda_[cone.at - first_];
      const double mean_norm = cone.eta * z_norm;
      const double mix = mean_norm / (s[0] * to_s + z[0] * to_z + 2 * gamma);
      const double s_share = mix * (gamma + z[0] * to_z) * to_s;
      const double z_share = mix * (gamma + s[0] * to_s) * to_z;
      const double half = 0.5 / gamma;
      for (int i = 1; i < size; ++i) {
        w[i] = (s[i] * to_s - z[i] * to_z) * half;
        lambda[i] = s_share * s[i] + z_share * z[i];
      }
      w[0] = std::sqrt(1 + tail_dot(w, w, size));
      lambda[0] = mean_norm * gamma;
    });
    return is_interior;
  }

  void multiply_scaling(const double* v, double* out) override {
    for_each_sized([&](const Scaled& cone, auto size, auto... /*scratch*/) {
      const double* w = &w_[cone.at - first_];
      const double* own = v + cone.at;
      const double twice_along = 2 * (w[0] * own[0] + tail_dot(w, own, size));
      const double eta2 = cone.eta * cone.eta;
      out[cone.at] = eta2 * (twice_along * w[0] - own[0]);
      for (int i = 1; i < size; ++i) out[cone.at + i] = eta2 * (twice_along * w[i] + own[i]);
    });
  }

  void add_pattern(KktPattern& pattern) const override {
    for (const Scaled& cone : cones_) {
      const int at = pattern.shift + cone.at;
      if (cone.size <= tuning::largest_dense_cone) {
        pattern.add_triangle(at, cone.size);
        continue;
      }
      const int plus = pattern.add_row(1);
      const int minus = pattern.add_row(-1);
      for (int i = at; i < at + cone.size; ++i) {
        pattern.places.insert(pattern.places.end(), {{i, i}, {i, plus}, {i, minus}});
      }
      pattern.places.insert(pattern.places.end(), {{plus, plus}, {minus, minus}});
    }
  }

  double* write_values(double* values, const Deadline& /*deadline*/) override {
    for (const Scaled& cone : cones_) {
      values = cone.size <= tuning::largest_dense_cone ? write_dense(cone, values) : write_expanded(cone, values);
    }
    return values;
  }

  void corrector_target(ConePair point, ConePair affine, double mu, double weight, double* target) override {
    for_each_sized([&](const Scaled& cone, auto size, double* a, double* b) {
      scale_step(cone, size, affine, a, b);
      jordan_product(size, a, b);
      for (int i = 0; i < size; ++i) a[i] *= weight;
      a[0] -= mu;
      for (int i = cone.at; i < cone.at + size; ++i) target[i] = point.s[i];
      add_unscaled(cone, size, a, b, target);
    });
  }

  void add_centrality_correction(ConePair /*point*/, ConePair step, double alpha, ProductRange range,
                                 double* target) override {
    for_each_sized([&](const Scaled& cone, auto size, double* a, double* b) {
      const double* lambda = &lambda_[cone.at - first_];
      scale_step(cone, size, step, a, b);
      for (int i = 0; i < size; ++i) {
        a[i] = lambda[i] + alpha * a[i];
        b[i] = lambda[i] + alpha * b[i];
      }
      jordan_product(size, a, b);
      const double tail = std::sqrt(tail_dot(a, a, size));
      const double upper = range.excess(a[0] + tail);
      const double lower = range.excess(a[0] - tail);
      if (upper == 0 && lower == 0) return;
      const double stretch = tail > 0 ? 0.5 * (upper - lower) / tail : 0;
      a[0] = 0.5 * (upper + lower);
      for (int i = 1; i < size; ++i) a[i] *= stretch;
      add_unscaled(cone, size, a, b, target);
    });
  }

  double max_step(ConePair point, ConePair step, double limit) override {
    double fastest = 1 / limit;
    for_each_sized([&](const Scaled& cone, auto size, auto... /*scratch*/) {
      fastest = std::max({fastest, boundary_rate(point.s + cone.at, cone.inverse_s_norm, step.s + cone.at, size),
                          boundary_rate(point.z + cone.at, cone.inverse_z_norm, step.z + cone.at, size)});
    });
    return 1 / fastest;
  }

 private:
  struct Scaled {
    int at;
    int size;
    double eta = 1;
    double inverse_s_norm = 1;
    double inverse_z_norm = 1;
  };

  // Calls visit(cone, its size, two scratch vectors). Most cones are norms in the plane or in space. For those the size
  // is a constant and the scratch is local, so that the loops unroll and the numbers stay in registers.
  template <class Visit>
  void for_each_sized(Visit visit) {
    const auto visit_small = [&](Scaled& cone, auto size) {
      std::array<double, decltype(size)::value> a;
      std::array<double, decltype(size)::value> b;
      visit(cone, size, a.data(), b.data());
    };
    for (Scaled& cone : cones_) {
      if (cone.size == 3) {
        visit_small(cone, std::integral_constant<int, 3>());
      } else if (cone.size == 4) {
        visit_small(cone, std::integral_constant<int, 4>());
      } else {
        visit(cone, cone.size, a_.data(), b_.data());
      }
    }
  }

  double* write_dense(const Scaled& cone, double* values) const {
    const double* w = &w_[cone.at - first_];
    const double eta2 = cone.eta * cone.eta;
    for (int j = 0; j < cone.size; ++j) {
      for (int i = 0; i <= j; ++i) *values++ = -2 * eta2 * w[i] * w[j];
      values[-1] += j == 0 ? eta2 : -eta2;
    }
    return values;
  }

  // 2ww' - J is the identity but for the eigenvalues rho^2 and rho^-2, rho = w0 + |w1|, along (1, +-w1/|w1|). So it is
  // I + uu' - vv' with |v| < 1, and one extra row for each of u and v keeps the matrix quasi-definite.
  double* write_expanded(const Scaled& cone, double* values) const {
    const double* w = &w_[cone.at - first_];
    const double tail = std::sqrt(tail_dot(w, w, cone.size));
    const double rho = w[0] + tail;
    const double u = cone.eta * std::sqrt(tail * rho);
    const double v = u / rho;
    const double to_unit = tail > 0 ? 1 / tail : 0;
    for (int i = 0; i < cone.size; ++i) {
      *values++ = -cone.eta * cone.eta;
      *values++ = i == 0 ? u : u * w[i] * to_unit;
      *values++ = i == 0 ? v : -v * w[i] * to_unit;
    }
    *values++ = 1;
    *values++ = -1;
    return values;
  }

  // out = W v for sign = 1, and W^-1 v for sign = -1.
  void multiply_root(const Scaled& cone, auto size, double sign, const double* v, double* out) const {
    const double* w = &w_[cone.at - first_];
    const double factor = sign > 0 ? cone.eta : 1 / cone.eta;
    const double along = sign * tail_dot(w, v, size);
    const double shift = sign * (v[0] + along / (1 + w[0]));
    out[0] = factor * (w[0] * v[0] + along);
    for (int i = 1; i < size; ++i) out[i] = factor * (v[i] + shift * w[i]);
  }

  // a = W^-1 ds and b = W dz.
  void scale_step(const Scaled& cone, auto size, ConePair step, double* a, double* b) const {
    multiply_root(cone, size, -1, step.s + cone.at, a);
    multiply_root(cone, size, 1, step.z + cone.at, b);
  }

  // a = a o b
  static void jordan_product(auto size, double* a, const double* b) {
    const double head = a[0] * b[0] + tail_dot(a, b, size);
    for (int i = 1; i < size; ++i) a[i] = a[0] * b[i] + b[0] * a[i];
    a[0] = head;
  }

  // target += W y, where lambda o y = a. Overwrites a and b.
  void add_unscaled(const Scaled& cone, auto size, double* a, double* b, double* target) const {
    const double* lambda = &lambda_[cone.at - first_];
    const double inverse_determinant = cone.inverse_s_norm * cone.inverse_z_norm;
    a[0] = (lambda[0] * a[0] - tail_dot(lambda, a, size)) * inverse_determinant;
    const double inverse_head = 1 / lambda[0];
    for (int i = 1; i < size; ++i) a[i] = (a[i] - a[0] * lambda[i]) * inverse_head;
    multiply_root(cone, size, 1, a, b);
    for (int i = 0; i < size; ++i) target[cone.at + i] += b[i];
  }

  std::vector<Scaled> cones_;
  Vector w_;
  Vector lambda_;
  Vector a_;
  Vector b_;
};

}  // namespace

std::unique_ptr<ExplicitBlock> second_order_cones(int first, std::span<const Cone> cones) {
  int rows = 0;
  for (const Cone& cone : cones) rows += cone.rows();
  return std::make_unique<SecondOrderCones>(first, rows, cones);
}

}  // namespace vexity::interior_point
