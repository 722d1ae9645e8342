#include "leaves.hpp"

#include <vexity/extend/derivatives.hpp>

#include "expr/nodes/constant.hpp"
#include "expr/nodes/leaf.hpp"
#include "expr/traversal.hpp"
#include "models.hpp"

namespace vexity::python {
namespace {

struct LivingLeaves {
  std::unordered_map<const detail::Node*, Leaf*> by_storage;
  int with_implied_constraints = 0;
};

// It is never destroyed, since leaves may outlive the module's static objects.
LivingLeaves& living_leaves() {
  static auto* all = new LivingLeaves;
  return *all;
}

// The current values of the leaves of an expression.
struct CurrentValues {
  explicit CurrentValues(const Expr& expr) {
    for (const Expr& storage : detail::leaves_of(expr, detail::holds_variable | detail::holds_parameter)) {
      Leaf* leaf = Leaf::of(storage);
      are_complete = are_complete && leaf != nullptr && leaf->refresh();
      if (!are_complete) return;
      edge_slack = std::max(edge_slack, leaf->edge_slack());
      leaves.push_back(leaf);
    }
  }

  Assignment assignment() const {
    Assignment values;
    for (const Leaf* leaf : leaves) values.set_numbers(leaf->storage(), leaf->numbers());
    return values;
  }

  std::vector<const Leaf*> leaves;
  bool are_complete = true;
  double edge_slack = detail::default_edge_slack;
};

nb::object current_value(const Expr& expr, const Dimensions& dimensions) {
  const CurrentValues current(expr);
  if (!current.are_complete) return nb::none();
  const auto numbers_of = [](const Expr& storage) { return Leaf::of(storage)->numbers().entries.data(); };
  return evaluated(expr, dimensions, numbers_of, current.edge_slack);
}

std::optional<Expr> current_jacobian(const Expr& expr, const Leaf& by) {
  const CurrentValues current(expr);
  return current.are_complete ? std::optional<Expr>(jacobian(expr, by.variable(), current.assignment())) : std::nullopt;
}

ParameterOptions parameter_options(const VariableOptions& options) {
  return {options.name,      options.lower, options.upper,   options.positive,  options.integer, options.boolean,
          options.symmetric, options.psd,   options.complex, options.hermitian, options.pattern};
}

void bind_attributes(nb::module_& module) {
  nb::class_<VariableOptions>(module, "Attributes")
      .def(nb::init())
      .def_rw("name", &VariableOptions::name)
      .def_rw("lower", &VariableOptions::lower)
      .def_rw("upper", &VariableOptions::upper)
      .def_rw("positive", &VariableOptions::positive)
      .def_rw("integer", &VariableOptions::integer)
      .def_rw("boolean", &VariableOptions::boolean)
      .def_rw("symmetric", &VariableOptions::symmetric)
      .def_rw("psd", &VariableOptions::psd)
      .def_rw("complex", &VariableOptions::complex)
      .def_rw("hermitian", &VariableOptions::hermitian)
      .def_rw("pattern", &VariableOptions::pattern)
      .def_rw("integer_entries", &VariableOptions::integer_entries)
      .def_rw("boolean_entries", &VariableOptions::boolean_entries);
}

}  // namespace

Leaf::Leaf(std::variant<Variable, Parameter> declared, Dimensions dimensions)
    : declared_(std::move(declared)), dimensions_(std::move(dimensions)) {
  living_leaves().by_storage[&storage().node()] = this;
}

Leaf::~Leaf() {  // NOLINT(bugprone-exception-escape): the variant always has a value
  living_leaves().by_storage.erase(&storage().node());
  imply({});
}

Leaf* Leaf::of(const Expr& storage) {
  const auto found = living_leaves().by_storage.find(&storage.node());
  return found == living_leaves().by_storage.end() ? nullptr : found->second;
}

std::vector<Constraint> Leaf::implied_in(const Model& model) {
  std::vector<Constraint> implied;
  if (living_leaves().with_implied_constraints == 0) return implied;
  for (const Expr& storage : detail::leaves_of(model, detail::holds_variable)) {
    if (const Leaf* leaf = of(storage)) implied.insert(implied.end(), leaf->implied_.begin(), leaf->implied_.end());
  }
  return implied;
}

void Leaf::imply(std::vector<Constraint> constraints) {
  living_leaves().with_implied_constraints += int{!constraints.empty()} - int{!implied_.empty()};
  implied_ = std::move(constraints);
}

const Expr& Leaf::expr() const {
  if (is_variable()) return variable();
  return parameter();
}

void Leaf::assign_if_new(const Expr& value) {
  if (last_seen_ && detail::structurally_equal(*last_seen_, value)) return;
  if (is_variable()) {
    numbers_ = detail::to_plain(detail::pack(detail::as<detail::LeafNode>(storage().node()), value));
  } else {
    parameter().set(value);
    const Expr stored = *detail::as<detail::ParameterNode>(storage().node()).numbers();
    numbers_ = detail::plain_matrix(detail::constant_value(stored)->data, stored.shape());
  }
  last_seen_ = value;
  is_guess_ = true;
  ++version_;
}

void Leaf::assign(const Expr& value) {
  assign_if_new(value);
  array_.reset();
  view_.reset();
}

void Leaf::assign_array(const nb::object& array) {
  auto view = nb::cast<DenseArray>(array);
  assign_if_new(constant_of(view));
  array_ = array;
  view_ = std::move(view);
}

void Leaf::forget() {
  numbers_.reset();
  array_.reset();
  view_.reset();
  last_seen_.reset();
  is_guess_ = false;
  ++version_;
}

void Leaf::take_result(const double* numbers, double edge_slack) {
  forget();
  if (numbers != nullptr) numbers_ = detail::plain_matrix(numbers, storage().shape());
  edge_slack_ = edge_slack;
}

bool Leaf::refresh() {
  if (callback_.is_valid()) assign(nb::cast<Expr>(callback_()));
  if (view_) assign_if_new(constant_of(*view_));
  return numbers_.has_value();
}

nb::object Leaf::value() {
  if (array_.is_valid()) return array_;
  if (!refresh()) return nb::none();
  const auto numbers_of = [this](const Expr& /*storage*/) { return numbers_->entries.data(); };
  nb::object result = evaluated(expr(), dimensions_, numbers_of, 0);
  if (dimensions_.empty() || callback_.is_valid()) return result;
  array_ = result;
  view_ = nb::cast<DenseArray>(array_);
  last_seen_ = constant_of(*view_);
  return result;
}

nb::object evaluated(const Expr& expr, const Dimensions& dimensions, const detail::NumbersOf& numbers_of,
                     double edge_slack) {
  if (expr.is_complex()) return array_of(detail::evaluate_parts(expr, numbers_of, edge_slack), dimensions);
  return array_of(detail::evaluate_real(expr, numbers_of, edge_slack).entries, dimensions);
}

void bind_leaves(nb::module_& module) {
  bind_attributes(module);
  nb::class_<Leaf>(module, "Leaf")
      .def("__init__",
           [](Leaf* self, bool is_variable, const Dimensions& dimensions, const VariableOptions& options) {
             const Shape shape = matrix_shape(dimensions);
             if (is_variable) {
               new (self) Leaf(Variable(shape, options), dimensions);
             } else {
               new (self) Leaf(Parameter(shape, parameter_options(options)), dimensions);
             }
           })
      .def_prop_ro("node", [](const Leaf& leaf) { return leaf.expr(); })
      .def_prop_ro("name", &Leaf::name)
      .def("assign", &Leaf::assign)
      .def("assign_array", &Leaf::assign_array)
      .def("refresh", &Leaf::refresh)
      .def("forget", &Leaf::forget)
      .def("follow", &Leaf::follow)
      .def("imply", [](Leaf& leaf, const Statements& statements) { leaf.imply(constraints_of(statements)); })
      .def("value", &Leaf::value);

  nb::class_<Assignment>(module, "Assignment")
      .def(nb::init())
      .def("set",
           [](Assignment& values, const Leaf& leaf, const Expr& value) {
             leaf.is_variable() ? values.set(leaf.variable(), value) : values.set(leaf.parameter(), value);
           })
      .def("evaluate", [](const Assignment& values, const Expr& expr, const Dimensions& dimensions, double edge_slack) {
        return evaluated(expr, dimensions, detail::numbers_in(values), edge_slack);
      });

  module.def("current_value", current_value);
  module.def("current_jacobian", current_jacobian);
}

}  // namespace vexity::python
