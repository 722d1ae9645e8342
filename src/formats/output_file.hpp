#pragma once

#include <filesystem>
#include <string_view>

namespace vexity::formats {

/// Writes a new file beside the old one and then renames it, so the old one stays whole if writing fails. A name that
/// ends in .gz is packed. Throws FileError.
void replace_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace vexity::formats
