#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace vexity::testing {

const std::filesystem::path& source_dir();
/// The public problems and cases: $VEXITY_SHARED, or `shared` beside the checkout. It need not exist.
std::filesystem::path shared_dir();

std::string read_file(const std::filesystem::path& path);

/// A folder that lives as long as the object.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string path(const std::string& name) const { return (folder_ / name).string(); }
  /// Returns the path.
  std::string write(const std::string& name, const std::string& bytes) const;

 private:
  std::filesystem::path folder_;
};

struct CommandResult {
  int status;
  std::string out;
  std::string err;
};

std::string vexity_command();
CommandResult run_command(const std::vector<std::string>& words);
CommandResult run_vexity(std::vector<std::string> arguments);

}  // namespace vexity::testing
