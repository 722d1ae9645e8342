#include "methods/context.hpp"

namespace vexity {

void Log::write(std::string_view text) const {
  while (is_on() && !text.empty()) {
    const std::string_view first_line = text.substr(0, text.find('\n'));
    options_->log ? options_->log(first_line) : fmt::print(stderr, "{}\n", first_line);
    text.remove_prefix(std::min(first_line.size() + 1, text.size()));
  }
}

Context ContextOwner::start(const SolveOptions& options) {
  const Deadline deadline(options.time_limit, options.cancel);
  if (options.threads != (team_ ? team_->size() : 1) || (team_ && team_->is_orphaned()))
    team_ = options.threads > 1 ? std::make_unique<Team>(options.threads) : nullptr;
  iterations_ = 0;
  return {deadline,
          {iterations_, options.max_iterations},
          Threads(team_.get()),
          Log(options),
          options.progress ? &options.progress : nullptr};
}

}  // namespace vexity
