#pragma once

#include "cone/units/propagation.hpp"

namespace vexity {

/// The units that a program's own data suggests, whatever units it was written in. They are a guess, which serves to
/// start a solve and to say what is negligible beside a true value of 0. Allocates only when constructed.
class NaturalUnits {
 public:
  explicit NaturalUnits(const ConeProgram& program);
  NaturalUnits(const NaturalUnits&) = delete;
  NaturalUnits& operator=(const NaturalUnits&) = delete;

  /// For a program with the pattern and the bounds that this was built for. They are found when first asked for, and
  /// kept until `forget`.
  const Units& of(const ConeProgram& program);
  /// To be called when the values have changed.
  void forget() { is_current_ = false; }

 private:
  struct Mean {
    void add(double root) {
      sum += root;
      count += root > 0 ? 1 : 0;
    }

    double sum = 0;
    double count = 0;  ///< Of the terms that are not 0.
  };

  void take_roots();
  void balance_rows();
  double balance_variables();
  double typical_cost_term() const;

  sizing::SizeGraph graph_;
  sizing::Sizes sizes_;
  sizing::Propagation propagation_;
  /// Balancing works on square roots: these of the data, and those of the sizes in `sizes_`.
  Buffer<double> entries_;
  Vector costs_;
  Vector curvatures_;
  Vector constants_;
  Vector inverse_rows_;
  std::vector<Mean> rows_;
  std::vector<Mean> leaders_;
  Units units_;
  bool is_current_ = false;
};

/// Whether the program was written in units so near to these that a solver's own equilibration will do.
bool is_written_in(const ConeProgram& program, const Units& units);

}  // namespace vexity
