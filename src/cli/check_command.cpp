#include <nlohmann/json.hpp>

#include "cli/input.hpp"
#include "formats/output_file.hpp"

namespace vexity::cli {

int run_check(const Request& request) {
  language::FileCheck result{Verdict::valid, {}, "the file holds a cone program, which is convex as it stands", "", ""};
  if (is_model(request)) {
    result = read_model(request).check(request.proof || !request.graphviz_file.empty());
  } else {
    read_standard_file(request);
  }
  if (!request.graphviz_file.empty()) formats::replace_file(request.graphviz_file, result.graphviz);
  if (request.json) {
    nlohmann::ordered_json object = {
        {"verdict", to_string(result.verdict)}, {"conditions", result.conditions}, {"message", result.message}};
    if (request.proof) object["proof"] = result.proof;
    fmt::print("{}\n", object.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace));
  } else {
    fmt::print("{}: {}\n{}", to_string(result.verdict), result.message, request.proof ? "\n" + result.proof : "");
  }
  return result.verdict == Verdict::valid ? exit_success : exit_other_outcome;
}

}  // namespace vexity::cli
