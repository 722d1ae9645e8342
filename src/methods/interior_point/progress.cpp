#include "methods/interior_point/progress.hpp"

#include <cmath>

#include "linalg/vectors.hpp"

namespace vexity::interior_point {

Progress::Progress(const StandardForm& form, const Point& point, const EmbeddingResiduals& embedding) {
  const double tau = point.tau;
  const double largest_x = linalg::largest(point.x());
  const double largest_z = linalg::largest(point.z());
  const double varying_part = (0.5 * embedding.xPx / tau + embedding.qx) / tau;
  objective = varying_part / form.cost_scale + form.constant;
  dual_objective = -(0.5 * embedding.xPx / tau + embedding.bz) / tau / form.cost_scale + form.constant;

  residuals.primal = linalg::largest(embedding.rz()) / (tau + std::max(largest_x, embedding.largest_Axs));
  residuals.dual = linalg::largest(embedding.rx()) / (tau + std::max(largest_z, embedding.largest_Px));
  // The three parts of the duality gap, kept from cancelling one another.
  const double gap = embedding.sz + std::abs(linalg::dot(point.x(), embedding.rx())) +
                     std::abs(linalg::dot(point.z(), embedding.rz()));
  const double size = std::min(std::abs(varying_part), std::abs(objective) * form.cost_scale);
  residuals.gap = gap / (tau * tau) / std::max(1.0, size);

  if (point.kappa < tau) return;
  if (embedding.bz < 0) certificate_error = embedding.largest_Atz / largest_z;
  if (embedding.qx < 0) {
    ray_error = std::max(embedding.largest_Axs, embedding.largest_Px) / largest_x;
  }
}

}  // namespace vexity::interior_point
