#include <vexity/cone/cone_solution.hpp>

#include "arrays.hpp"
#include "base/numbers.hpp"
#include "grouped_rows.hpp"

namespace vexity::python {
namespace {

/// The values, the row indices and the starts of the columns, as SciPy has them.
using SparseArrays = std::tuple<List<double>, List<int>, List<int>>;
/// The kind, the dimension, the count, the exponent, and whether it is rotated.
using ConeRun = std::tuple<ConeKind, int, int, double, bool>;

CscMatrix matrix_of(const SparseArrays& arrays, std::size_t rows, std::size_t cols) {
  CscMatrix matrix(checked_count(static_cast<Index>(rows), "rows"), checked_count(static_cast<Index>(cols), "columns"));
  matrix.values = buffer_of(std::get<0>(arrays));
  matrix.indices = buffer_of(std::get<1>(arrays));
  matrix.starts = buffer_of(std::get<2>(arrays));
  return matrix;
}

void make_cone_program(ConeProgram* self, const SparseArrays& P, const List<double>& q, const SparseArrays& A,
                       const List<double>& b, const std::vector<std::tuple<ConeKind, int, int, double>>& cones,
                       const List<double>& lower, const List<double>& upper, std::vector<int> integers) {
  ConeProgram program{.P = matrix_of(P, q.size(), q.size()),
                      .q = buffer_of(q),
                      .A = matrix_of(A, b.size(), q.size()),
                      .b = buffer_of(b),
                      .cones = {},
                      .lower = buffer_of(lower),
                      .upper = buffer_of(upper),
                      .integers = std::move(integers)};
  for (const auto& [kind, dimension, count, exponent] : cones) {
    if (dimension > 0 && count > 0) program.add_cone({kind, dimension, count, exponent});
  }
  new (self) ConeProgram(std::move(program));
}

std::vector<ConeRun> runs_of(const ConeProgram& program) {
  std::vector<ConeRun> runs;
  runs.reserve(program.cones.size());
  for (const Cone& cone : program.cones)
    runs.emplace_back(cone.kind, cone.dimension, cone.count, cone.exponent, cone.rotated);
  return runs;
}

template <class Owner, class Numbers>
auto viewer(Numbers Owner::* member) {
  return [member](nb::handle self) { return view_of(nb::cast<const Owner&>(self).*member, self); };
}

auto matrix_viewer(CscMatrix ConeProgram::* member) {
  return [member](nb::handle self) {
    const CscMatrix& matrix = nb::cast<const ConeProgram&>(self).*member;
    return nb::make_tuple(view_of(matrix.values, self), view_of(matrix.indices, self), view_of(matrix.starts, self));
  };
}

nb::tuple whole_objective_matrix(const ConeProgram& program) {
  ConeProgram whole;
  whole.P = with_both_triangles(program.P);
  return matrix_viewer(&ConeProgram::P)(nb::cast(std::move(whole)));
}

auto setter(std::vector<double> ConeSolution::* member) {
  return [member](ConeSolution& self, const List<double>& numbers) {
    (self.*member).assign(numbers.data(), numbers.data() + numbers.size());
  };
}

}  // namespace

void bind_cone_programs(nb::module_& module) {
  nb::enum_<ConeKind>(module, "ConeKind")
      .value("zero", ConeKind::zero)
      .value("nonnegative", ConeKind::nonnegative)
      .value("second_order", ConeKind::second_order)
      .value("exponential", ConeKind::exponential)
      .value("power", ConeKind::power)
      .value("semidefinite", ConeKind::semidefinite);
  nb::class_<ConeProgram>(module, "ConeProgram")
      .def("__init__", make_cone_program)
      .def_prop_ro("P", matrix_viewer(&ConeProgram::P))
      .def_prop_ro("q", viewer(&ConeProgram::q))
      .def_ro("r", &ConeProgram::r)
      .def_prop_ro("A", matrix_viewer(&ConeProgram::A))
      .def_prop_ro("b", viewer(&ConeProgram::b))
      .def_prop_ro("cones", runs_of)
      .def_prop_ro("lower", viewer(&ConeProgram::lower))
      .def_prop_ro("upper", viewer(&ConeProgram::upper))
      .def_ro("integers", &ConeProgram::integers)
      .def("has_grouped_rows", has_grouped_rows)
      .def("with_grouped_rows", with_grouped_rows)
      .def("whole_P", whole_objective_matrix);

  nb::enum_<Status>(module, "Status")
      .value("optimal", Status::optimal)
      .value("inaccurate", Status::inaccurate)
      .value("infeasible", Status::infeasible)
      .value("unbounded", Status::unbounded)
      .value("limit", Status::limit)
      .value("failed", Status::failed);
  nb::class_<ConeSolution>(module, "ConeSolution")
      .def(nb::init())
      .def_rw("status", &ConeSolution::status)
      .def_prop_rw("x", viewer(&ConeSolution::x), setter(&ConeSolution::x))
      .def_prop_rw("z", viewer(&ConeSolution::z), setter(&ConeSolution::z))
      .def_rw("objective", &ConeSolution::objective)
      .def_rw("bound", &ConeSolution::bound)
      .def_rw("iterations", &ConeSolution::iterations)
      .def_rw("remark", &ConeSolution::remark);
}

}  // namespace vexity::python
