// The function library, by the signatures of its functions.

#include <vexity/atoms/affine.hpp>
#include <vexity/atoms/functions.hpp>
#include <vexity/atoms/logic.hpp>
#include <vexity/atoms/nonconvex.hpp>
#include <vexity/pipeline/problem_functions.hpp>

#include "binding.hpp"
#include "leaves.hpp"
#include "models.hpp"

namespace vexity::python {
namespace {

template <class... Arguments>
struct Named {
  const char* name;
  Expr (*function)(Arguments...);
};

template <class... Arguments>
void define(nb::module_& module, std::initializer_list<Named<Arguments...>> functions) {
  for (const Named<Arguments...>& named : functions) module.def(named.name, named.function);
}

using Arg = const Expr&;

void bind_linear_functions(nb::module_& module) {
  define<Arg>(module, {{"negate", operator-},
                       {"transpose", transpose},
                       {"diag_matrix", diag_matrix},
                       {"upper_tri", upper_tri},
                       {"trace", trace},
                       {"real", real},
                       {"imag", imag},
                       {"conj", conj}});
  define<Arg, Arg>(module, {{"add", operator+},
                            {"subtract", operator-},
                            {"matmul", operator*},
                            {"multiply", multiply},
                            {"divide", divide},
                            {"dot", dot},
                            {"outer", outer},
                            {"kron", kron},
                            {"conv", conv}});
  define<std::vector<Expr>>(module, {{"hstack", hstack}, {"vstack", vstack}});
  define<Arg, const std::vector<Index>&, Index>(
      module, {{"partial_trace", partial_trace}, {"partial_transpose", partial_transpose}});
  define<Arg, Index>(module, {{"diag", diag}});
  module.def("vec_to_upper_tri", vec_to_upper_tri);
  module.def("sum_of_terms", detail::sum_of_terms);
}

void bind_entrywise_functions(nb::module_& module) {
  define<Arg>(module, {{"abs", abs},           {"pos", pos},
                       {"neg", neg},           {"square", square},
                       {"sqrt", sqrt},         {"inv_pos", inv_pos},
                       {"exp", exp},           {"log", log},
                       {"log1p", log1p},       {"entr", entr},
                       {"logistic", logistic}, {"xexp", xexp},
                       {"loggamma", loggamma}, {"log_normcdf", log_normcdf},
                       {"ceil", ceil},         {"floor", floor},
                       {"sign", sign},         {"one_minus_pos", one_minus_pos},
                       {"sin", sin},           {"cos", cos},
                       {"tan", tan},           {"Not", logic::Not}});
  define<Arg, Arg>(module, {{"huber", huber},
                            {"kl_div", kl_div},
                            {"rel_entr", rel_entr},
                            {"diff_pos", diff_pos},
                            {"implies", logic::implies},
                            {"iff", logic::iff}});
  define<std::vector<Expr>>(
      module,
      {{"maximum", maximum}, {"minimum", minimum}, {"And", logic::And}, {"Or", logic::Or}, {"Xor", logic::Xor}});
  module.def("power", power);
  module.def("scalene", scalene);
}

void bind_functions_with_axis(nb::module_& module) {
  nb::enum_<Axis>(module, "Axis").value("all", Axis::all).value("each_row", each_row).value("each_column", each_column);
  define<Arg, Axis>(module, {{"sum", sum},
                             {"mean", mean},
                             {"max", max},
                             {"min", min},
                             {"ptp", ptp},
                             {"prod", prod},
                             {"sum_squares", sum_squares},
                             {"log_sum_exp", log_sum_exp},
                             {"geo_mean", geo_mean},
                             {"harmonic_mean", harmonic_mean},
                             {"inv_prod", inv_prod},
                             {"cumsum", cumsum},
                             {"cummax", cummax},
                             {"cumprod", cumprod}});
  define<Arg, double, Axis>(
      module, {{"norm", norm}, {"sum_largest", sum_largest}, {"sum_smallest", sum_smallest}, {"cvar", cvar}});
  define<Arg, Index, Axis>(module, {{"var", var}, {"std", vexity::std}, {"diff", diff}});
  module.def("quad_over_lin", quad_over_lin);
}

void bind_matrix_functions(nb::module_& module) {
  define<Arg>(module, {{"lambda_max", lambda_max},
                       {"lambda_min", lambda_min},
                       {"sigma_max", sigma_max},
                       {"norm_nuc", norm_nuc},
                       {"tr_inv", tr_inv},
                       {"log_det", log_det},
                       {"von_neumann_entr", von_neumann_entr},
                       {"pf_eigenvalue", pf_eigenvalue},
                       {"eye_minus_inv", eye_minus_inv},
                       {"condition_number", condition_number},
                       {"length", length}});
  define<Arg, Arg>(module, {{"quad_form", quad_form},
                            {"matrix_frac", matrix_frac},
                            {"dotsort", dotsort},
                            {"weighted_geo_mean", weighted_geo_mean},
                            {"gmatmul", gmatmul},
                            {"resolvent", resolvent},
                            {"gen_lambda_max", gen_lambda_max},
                            {"perspective", perspective}});
  define<Arg, double>(module,
                      {{"lambda_sum_largest", lambda_sum_largest}, {"lambda_sum_smallest", lambda_sum_smallest}});
  define<const std::vector<Expr>&>(module, {{"tv", tv}});
  module.def("quantum_rel_entr", quantum_rel_entr);
  module.def("dist_ratio", dist_ratio);
}

void bind_functions_of_problems(nb::module_& module) {
  module.def("indicator", [](const Statements& statements) { return indicator(constraints_of(statements)); });
  module.def("suppfunc",
             [](Arg y, Arg x, const Statements& statements) { return suppfunc(y, x, constraints_of(statements)); });
  module.def("partial_optimize", [](bool maximizes, Arg objective, const std::vector<const Leaf*>& over,
                                    const Statements& statements) {
    std::vector<Variable> variables;
    variables.reserve(over.size());
    for (const Leaf* leaf : over) variables.push_back(leaf->variable());
    return (maximizes ? partial_maximize : partial_minimize)(objective, variables, constraints_of(statements));
  });
}

}  // namespace

void bind_functions(nb::module_& module) {
  bind_linear_functions(module);
  bind_entrywise_functions(module);
  bind_functions_with_axis(module);
  bind_matrix_functions(module);
  bind_functions_of_problems(module);
}

}  // namespace vexity::python
