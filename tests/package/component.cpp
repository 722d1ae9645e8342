// Linking a component must be enough to add its solver.
#include <vexity/vexity.hpp>

int main() {
  const vexity::Variable x({.lower = 2});
  return vexity::minimize(x).solve({.solver = "clp"}).status() == vexity::Status::optimal ? 0 : 1;
}
