#pragma once

#include <mutex>

#include <vexity/pipeline/solution.hpp>

#include "pipeline/compilation.hpp"

namespace vexity::detail {

/// The text of `Solution::remark`: the likely reason why a solve ended `inaccurate` or `failed`. The solve only notes
/// the facts, which allocates nothing, and the words follow when they are asked for.
class Remark {
 public:
  Remark() = default;
  Remark(const Remark& other) : facts_(other.facts_) {}
  Remark& operator=(const Remark&) = delete;

  void clear();
  void note(const ConeProgram& program, double tolerance);
  /// Empty unless facts have been noted.
  const std::string& text(const Compilation* compilation, const Violation& violation) const;

 private:
  /// A magnitude in the data, with its row, which is -1 in the objective.
  struct Extreme {
    double size;
    int row = -1;
  };

  struct Facts {
    Extreme least{infinity};
    Extreme most{0};
    double tolerance = 0;
  };

  std::string on_scaling(const Compilation& compilation) const;

  std::optional<Facts> facts_;
  mutable std::mutex mutex_;
  mutable std::string text_;
};

}  // namespace vexity::detail
