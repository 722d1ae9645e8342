#include "formats/formats.hpp"
#include "formats/text_file.hpp"
#include "language/data_sources.hpp"
#include "language/model_file.hpp"
#include "leaves.hpp"
#include "models.hpp"

namespace vexity::python {
namespace {

/// By name: a constant, and its number of dimensions.
using Values = std::map<std::string, std::pair<Expr, int>>;

std::shared_ptr<const language::Script> parsed(const std::string& path, const nb::bytes& text) {
  return language::parse_script({path, std::string(text.c_str(), text.size())});
}

// Reads data as the command's --data and --set do. Returns the values, and the warnings.
std::pair<Values, std::vector<std::string>> read_data(const std::string& path, const nb::bytes& text,
                                                      const std::vector<std::string>& files,
                                                      const std::vector<std::string>& assignments) {
  language::DataSources sources;
  for (const std::string& file : files) sources.add_file(file);
  for (const std::string& assignment : assignments) sources.set(assignment);
  const language::Data data = sources.read(language::DeclaredShapes(*parsed(path, text)));
  Values values;
  for (const auto& [name, datum] : data.values) values.emplace(name, std::pair(datum.value, datum.rank));
  return {std::move(values), data.warnings};
}

Leaf* leaf_for(const Variable& variable, int rank) {
  Dimensions dimensions = {static_cast<std::size_t>(variable.rows()), static_cast<std::size_t>(variable.cols())};
  dimensions.resize(rank);
  return new Leaf(variable, std::move(dimensions));
}

// Whether it maximizes, the objective, the statements, the variables and the warnings.
nb::tuple interpret_model(const std::string& path, const nb::bytes& text, const Values& values,
                          const std::vector<std::string>& named_alone) {
  language::Data data;
  for (const auto& [name, value] : values) {
    data.values.emplace(name, language::Datum{value.first, value.second, "the data of " + name,
                                              std::ranges::count(named_alone, name) > 0});
  }
  const auto script = parsed(path, text);
  if (script->top.declarations.empty() && script->top.statements.empty())
    fail<FileError>("{}: the model is empty: it has no variable, objective or constraint", path);
  const auto interpreter = language::ModelFile(script, std::move(data)).interpret();
  const Model model = language::problem_of(*interpreter).model();
  nb::list statements;
  for (const Constraint& constraint : model.constraints) statements.append(Statement{constraint});
  nb::list leaves;
  const auto add = [&](const Variable& variable, int rank) {
    if (!interpreter->is_bound(variable))
      leaves.append(nb::make_tuple(nb::cast(leaf_for(variable, rank), nb::rv_policy::take_ownership), rank));
  };
  for (const language::DeclaredVariable& declared : interpreter->variables()) add(declared.variable, declared.rank);
  return nb::make_tuple(model.sense == Sense::maximize, model.objective, statements, leaves, interpreter->warnings());
}

}  // namespace

void bind_files(nb::module_& module) {
  nb::class_<ProblemFile>(module, "ProblemFile")
      .def("__init__", [](ProblemFile* self,
                          const std::string& path) { new (self) ProblemFile(formats::read_with_rotated_cones(path)); })
      .def_ro("program", &ProblemFile::program)
      .def_ro("maximize", &ProblemFile::maximize)
      .def_ro("variable_names", &ProblemFile::variable_names)
      .def_ro("warnings", &ProblemFile::warnings);
  module.def("read_text", [](const std::string& path) {
    const std::string text = formats::read_text(path);
    return nb::bytes(text.data(), text.size());
  });
  module.def("read_data", read_data);
  module.def("interpret_model", interpret_model);
}

}  // namespace vexity::python
