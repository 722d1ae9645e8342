#include <vexity/formats/problem_file.hpp>

#include "base/fail.hpp"
#include "formats/mps_model.hpp"
#include "formats/text_file.hpp"

namespace vexity {

ProblemFile read_problem_file(const std::filesystem::path& path) {
  const std::string extension = formats::format_extension(path);
  const std::string file = path.string();
  if (extension != ".mps" && extension != ".qps") {
    fail<FileError>("{}: unknown kind of file; the name must end in .mps or .qps, with or without .gz", file);
  }
  const std::string text = formats::read_text(path);
  return formats::to_problem_file(file, formats::parse_mps(file, text));
}

}  // namespace vexity
