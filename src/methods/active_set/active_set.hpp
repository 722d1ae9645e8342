#pragma once

#include "methods/method.hpp"

namespace vexity::active_set {

/// The dual active-set method for LPs and QPs that docs/active-set.md describes. It is made for a loop of solves. It
/// claims `optimal` or `limit`, and leaves all else to another method by claiming `failed`.
const Method& method();

}  // namespace vexity::active_set
