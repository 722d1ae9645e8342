#pragma once

#include <functional>
#include <string>

#include <Eigen/Core>

namespace vexity {

/// A convex function of a vector, known only by what it gives at single points.
struct Oracle {
  std::string name;
  /// A point in the interior of the domain.
  Eigen::VectorXd inside;
  /// +infinity outside the domain.
  std::function<double(const Eigen::VectorXd&)> value;
  std::function<Eigen::VectorXd(const Eigen::VectorXd&)> subgradient;
  std::function<Eigen::MatrixXd(const Eigen::VectorXd&)> hessian{};
  bool is_smooth = false;

  /// The value at u. A u within `slack` of the domain is first moved into it.
  double value_near(Eigen::VectorXd& u, double slack) const;
  /// How far one can go from a point of the domain towards another point, as a share from 0 to 1.
  double reach(const Eigen::VectorXd& from, const Eigen::VectorXd& to) const;
};

/// The last share in [low, high] for which `holds` does, by bisection. It must hold at `low`, and not at `high`.
double last_share(double low, double high, const std::function<bool(double)>& holds);

}  // namespace vexity
