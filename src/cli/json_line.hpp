#pragma once

#include <nlohmann/json.hpp>

namespace vexity::cli {

/// Bytes that are not UTF-8, as a name from a file may hold, are replaced.
inline std::string as_line(const nlohmann::ordered_json& object) {
  return object.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n";
}

}  // namespace vexity::cli
