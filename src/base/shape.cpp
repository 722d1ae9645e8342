#include <fmt/core.h>

#include <vexity/base/shape.hpp>

namespace vexity {

std::string to_string(Shape shape) { return fmt::format("{} x {}", shape.rows, shape.cols); }

}  // namespace vexity
