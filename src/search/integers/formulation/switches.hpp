#pragma once

#include <optional>

#include "base/deadline.hpp"
#include "search/integers/formulation/row_form.hpp"

namespace vexity::mip {

/// A binary, and its value at which some variable must be 0. In 0 <= x <= 5z, z is the switch of x, and is off at 0.
struct Switch {
  int binary = -1;
  double off = 0;
  bool operator==(const Switch&) const = default;
};

/// The switches of a program's variables. They are found by probing: each binary is fixed each way in turn, to see what
/// propagation makes of that.
class Switches {
 public:
  Switches() = default;
  Switches(const RowForm& form, const Deadline& deadline);

  bool has(int variable) const { return variable < length(of_variable_) && of_variable_[variable].binary >= 0; }
  /// The switch that all variables of the entry share, if there is one.
  std::optional<Switch> of(const Affine& entry) const;

 private:
  std::vector<Switch> of_variable_;
};

}  // namespace vexity::mip
