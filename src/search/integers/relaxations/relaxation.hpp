#pragma once

#include "methods/context.hpp"
#include "search/integers/formulation/domain.hpp"

namespace vexity::mip {

/// What a relaxation has found out about a node.
struct Relaxed {
  /// `optimal` if x is worth branching on. `infeasible` if no point is below the cutoff. `limit` if time or iterations
  /// have run out.
  Status status = Status::failed;
  /// A check has shown that no point of the node is lower. It is infinite if there is no point.
  double bound = -infinity;
  double value = -infinity;  ///< The objective at x, or else the bound.
  double error = 0;          ///< How far the solve may have missed the value.
  Vector x{};
  /// The duals of a conic solve; otherwise empty. They may be a certificate of infeasibility.
  Vector z{};
  /// Moving variable j by t from the bound that its slope presses it to adds t |slope| to `bound_of_slopes`.
  Vector slopes{};
  double bound_of_slopes = -infinity;
};

/// How much a solve is worth.
enum class Effort : std::uint8_t {
  probe,  ///< For strong branching.
  node,
  root,
};

struct Request {
  /// The solve may stop once it has proved a bound of this much.
  double cutoff = infinity;
  Effort effort = Effort::node;
  const Relaxed* parent = nullptr;  ///< Where the solve may start.
};

/// A convex program that holds all integer points, and lives on from node to node.
class Relaxation {
 public:
  virtual ~Relaxation() = default;

  virtual Relaxed solve(const Domain& domain, const Request& request, const Context& context) = 0;
  /// Takes the duals, or the certificate, of a conic solve. Returns whether the relaxation has become tighter.
  virtual bool learn(ConstSpan /*z*/) { return false; }
  /// Of all solves so far, in multiply-adds of a dense kernel. It stands in for time, so that a search repeats exactly.
  virtual double work() const = 0;
};

/// A number this near to an integer counts as whole.
inline constexpr double integrality_tolerance = 1e-6;

inline double distance_to_whole(double value) { return std::abs(value - std::round(value)); }

inline bool is_whole(ConstSpan x, std::span<const int> integers) {
  return std::ranges::all_of(integers, [&](int j) { return distance_to_whole(x[j]) <= integrality_tolerance; });
}

}  // namespace vexity::mip
