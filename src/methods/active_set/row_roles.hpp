#pragma once

#include "cone/units/units.hpp"
#include "methods/task.hpp"

namespace vexity::active_set {

/// The pattern of A by rows.
class RowPattern {
 public:
  struct Entry {
    int variable;
    int place;  ///< Its index in `A.values`.
  };

  explicit RowPattern(const CscMatrix& A);

  std::span<const Entry> of(int row) const {
    return {entries_.data() + starts_[row], entries_.data() + starts_[row + 1]};
  }

 private:
  std::vector<int> starts_;
  std::vector<Entry> entries_;
};

/// A row that is solved for one of its variables, as x(k + 1) = A x(k) + B u(k) is for x(k + 1). The other variables of
/// the row are its inputs.
struct Definition {
  int row;
  RowPattern::Entry defined;
  /// The further unknown that is the slack of an inequality, and is an input too. -1 if the row always holds exactly.
  int slack = -1;
};

/// A row that is a limit on one variable.
struct LimitingRow {
  int row;
  RowPattern::Entry limited;
};

/// One or two inequalities that share an excess s, a variable that is in no other row and has a cost of its own:
///
///     v - s <= b1,    -v - s <= b2,    where v is any linear function of the other variables.
///
/// Soft limits, `abs` and `pos` in an objective all have this form. It takes one place in the working set where its
/// rows and s would take two, and none at all while a linear cost is being paid.
struct SoftLimit {
  struct Side {
    int row = -1;
    int place = 0;  ///< Of the coefficient of `level`.

    /// The factor that makes that coefficient -1.
    double scale(const ConeProgram& program) const { return -1 / program.A.values[place]; }
  };

  int excess;
  int curvature_place;  ///< Of its entry in P; -1 if it has none.
  /// The variable in the two rows. In pos(abs(v) - limit) that is not s, but a t with the further row t - s <= limit.
  int level;
  int link_row = -1;
  Side upper{};
  Side lower{};
};

/// What each row of an LP or a QP is to the active-set method. The unknowns are the program's variables and then the
/// slacks of the definitions. No unknown depends on itself through a chain of definitions.
struct RowRoles {
  /// The choice rests on the entries that do not vary, which are all if `varying` is null. The present values of the
  /// others only guide it. If they later divide by 0, or make the sides of a soft limit differ, the answer is wrong,
  /// and the check refuses it.
  RowRoles(const ConeProgram& program, const Units& units, const VaryingEntries* varying);

  RowPattern pattern;
  std::vector<char> is_equality;
  /// A variable is parked at a limit if it has no cost and that limit loosens all its rows, as t is in
  /// -t <= u <= t, t <= 1. It then counts as a constant. Each is listed after those that its limit depends on.
  std::vector<int> parked;
  /// The rows with just one variable that is not parked. Each is listed after those that limit its parked ones.
  std::vector<LimitingRow> limiting_rows;
  std::vector<SoftLimit> soft_limits;
  std::vector<Definition> definitions;
  /// All other rows: the inequalities, and the equalities that could define nothing.
  std::vector<int> general_rows;

  /// For each unknown, whether the program's bounds or a row give it a lower limit, and an upper one.
  std::vector<char> has_lower;
  std::vector<char> has_upper;
  /// For each unknown, the direction in which it is best put: 1 for up and -1 for down. That is where its cost falls,
  /// or without a cost, where most of its inequalities become looser.
  std::vector<signed char> leaning;
  enum class Part : std::uint8_t { ordinary, parked, of_soft_limit };
  /// For each unknown. Only the ordinary ones are left in the QP that is factored.
  std::vector<Part> parts;

  bool is_parked(int j) const { return parts[j] == Part::parked; }
  int unknowns() const { return length(leaning); }
};

}  // namespace vexity::active_set
