#pragma once

#include <vexity/cone/cone_program.hpp>

#include "base/numbers.hpp"

namespace vexity::builtin {

/// The program as the iteration sees it: bounds as rows, rows grouped by cone, rotated cones turned into plain ones,
/// and everything equilibrated. The rows run: inequalities with one entry, other inequalities, equalities, then
/// `curved_cones`.
class StandardForm {
 public:
  explicit StandardForm(const ConeProgram& program);

  /// Takes the values of a program with the pattern that this was built for. With `keep_scales`, the equilibration
  /// starts from the last one, which is quicker but makes the result depend on it.
  void load(const ConeProgram& program, bool keep_scales);
  void drop_objective();

  /// The program's x and z from the form's, times a factor.
  void recover_x(ConstSpan x, double factor, Span original) const;
  void recover_z(const ConeProgram& program, ConstSpan z, double factor, Span original) const;

  int variables() const { return A.cols; }
  int rows() const { return A.rows; }

  CscMatrix P;
  CscMatrix A;  ///< The rows within a column are in no order, and may repeat.
  Vector q;
  Vector b;
  int bound_rows = 0;
  int inequality_rows = 0;
  int linear_rows = 0;
  int first_semidefinite_row = 0;
  std::vector<Cone> curved_cones;

  /// The program's x is column_scale x, its z is row_scale z / cost_scale, and its objective is ours / cost_scale.
  Vector column_scale;
  Vector row_scale;
  double cost_scale = 1;

 private:
  /// How a row of the program enters the form, before `row_scale`: with a weight in its own row, and perhaps with
  /// another in a neighbour.
  struct Mix {
    int row = 0;
    int neighbour = -1;
    double weight = 1;
    double neighbour_weight = 0;
  };

  int number_rows(const ConeProgram& program);
  void find_neighbours(const ConeProgram& program);
  void equilibrate(bool keep_scales);
  void rescale(ConstSpan rows, ConstSpan cols);

  std::vector<Mix> mix_;
  int first_fixed_row_ = 0;
  double unit_ = 1;
  Vector row_work_;
  Vector column_work_;
};

}  // namespace vexity::builtin
