#include "leaves.hpp"
#include "programs.hpp"

namespace vexity::python {
namespace {

void bind_results(nb::module_& module) {
  nb::class_<Tangent>(module, "Tangent")
      .def_prop_ro("regularity", [](const Tangent& tangent) { return to_string(tangent.regularity()); })
      .def_prop_ro("remark", [](const Tangent& tangent) { return remark_on(tangent.regularity()); })
      .def_prop_ro("objective", &Tangent::objective)
      .def("of", [](const Tangent& tangent, const Expr& expr, const Dimensions& dimensions) {
        return array_of(tangent.complex_of(expr), expr.is_complex(), dimensions);
      });
  nb::class_<Gradient>(module, "Gradient")
      .def_prop_ro("regularity", [](const Gradient& gradient) { return to_string(gradient.regularity()); })
      .def_prop_ro("remark", [](const Gradient& gradient) { return remark_on(gradient.regularity()); })
      .def("of", [](const Gradient& gradient, const Leaf& leaf) {
        return array_of(gradient.complex_of(leaf.parameter()), leaf.expr().is_complex(), leaf.dimensions());
      });
}

std::vector<Gradient> backward_batch(CompiledModel& model, const std::vector<Solution>& solutions,
                                     const std::vector<Seeds>& slopes, std::optional<int> threads) {
  std::vector<Gradient> gradients;
  model.run_batch(threads, nb::none(), [&](const Program& program, const BatchOptions& options) {
    gradients = program.backward_batch(solutions, slopes, options);
  });
  return gradients;
}

}  // namespace

void bind_derivatives(nb::module_& module) {
  using nb::literals::operator""_a;
  bind_results(module);
  nb::class_<Seeds>(module, "Seeds")
      .def(nb::init())
      .def("change", [](Seeds& seeds, const Leaf& leaf, const Expr& value) { seeds.add(leaf.parameter(), value); })
      .def("slope", [](Seeds& seeds, const Expr& expr, const Expr& value) { seeds.add(expr, value); });
  const nb::call_guard<nb::gil_scoped_release> released;
  nb::class_<Sensitivity>(module, "Sensitivity")
      .def("__init__", [](Sensitivity* self, CompiledModel& model, const Solution& solution,
                          bool fix_integers) { new (self) Sensitivity(model.sensitivity(solution, fix_integers)); })
      .def("forward", nb::overload_cast<const Seeds&>(&Sensitivity::forward, nb::const_), released)
      .def("backward", nb::overload_cast<const Seeds&>(&Sensitivity::backward, nb::const_), released);
  module.def("backward_batch", backward_batch, "model"_a, "solutions"_a, "slopes"_a, "threads"_a.none());
}

}  // namespace vexity::python
