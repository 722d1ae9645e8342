#pragma once

// Everything that a model needs. Later releases may add fields at the end of a struct, values to an enum, and methods
// with defaults to an interface. So initialize structs by name, and do not take them apart by structured bindings.

#include <vexity/atoms/affine.hpp>
#include <vexity/atoms/cones.hpp>
#include <vexity/atoms/functions.hpp>
#include <vexity/expr/atom.hpp>
#include <vexity/extend/derivatives.hpp>
#include <vexity/extend/function.hpp>
#include <vexity/extend/set.hpp>
#include <vexity/pipeline/diagnosis.hpp>
#include <vexity/pipeline/problem.hpp>
#include <vexity/pipeline/problem_functions.hpp>
#include <vexity/rewrite/reductions.hpp>
