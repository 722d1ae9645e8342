#pragma once

#include "cone/componentwise.hpp"
#include "cone/sums.hpp"
#include "cone/units/units.hpp"

namespace vexity {

/// A certificate or a ray stands if it is exact for data that differs from the program's by this share of each entry.
/// It does not follow the solve's tolerance, since a proof is of no use unless it holds.
inline constexpr double proof_tolerance = 1e-10;

/// Checks proofs of infeasibility and unboundedness by their componentwise backward error.
///
/// A small residual is not enough: b'z = -1 with |A'z| <= 1e-8 shows only that no feasible point is shorter than 1e8.
/// So each entry of A'z must be small beside the same entry of |A|'|z|, with no floor. An interior point cannot pass
/// that as it is, since it has dust where the proof has zeros. The dust is therefore swept out first, and what is left
/// is tested. The units only guide the sweep. Allocates only when constructed.
class ProofChecker {
 public:
  explicit ProofChecker(const ConeProgram& program);

  /// Whether z, once swept, proves that no x is feasible. If so it is left swept.
  bool accepts_certificate(const ConeProgram& program, const Units& units, Span z);
  /// Whether x, once swept, is a feasible direction along which the objective falls without end. If so it is left
  /// swept.
  bool accepts_ray(const ConeProgram& program, const Units& units, Span x);

 private:
  enum class Verdict : std::uint8_t { holds, swept, hopeless };

  /// These test `trial_`, and set to 0 the entries to blame.
  Verdict test_certificate(const ConeProgram& program);
  Verdict test_ray(const ConeProgram& program);
  bool dual_lies_in_cones(const ConeProgram& program);
  void blame_rows(const Cone& cone, int first, int rows);

  template <class Size, class Test>
  bool sweep_and_test(Span proof, Size natural_size, Test test);

  Sums rows_;
  Sums cols_;
  Vector trial_;
  Vector blame_;  ///< For each row of a ray: the sign of the terms that must go, NaN for all, or 0 for none.
  ComponentwiseGauge gauge_;
};

}  // namespace vexity
