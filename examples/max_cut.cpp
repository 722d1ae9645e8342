// The semidefinite bound on the largest cut of the Petersen graph.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  const vx::Variable X(10, 10, {.psd = true});
  vx::Expr cut = 0;
  for (int k = 0; k < 5; ++k) {
    for (const auto& [i, j] : {std::pair(k, (k + 1) % 5), std::pair(k, k + 5), std::pair(k + 5, (k + 2) % 5 + 5)})
      cut += (1 - X(i, j)) / 2;
  }
  std::printf("bound %.5f\n", vx::maximize(cut, {diag(X) == 1}).solve().objective());
}
