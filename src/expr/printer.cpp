#include "expr/printer.hpp"

#include <ostream>

#include "expr/naming.hpp"

namespace vexity {
namespace detail {
namespace {

bool has_outer_operator(std::string_view text) {
  int brackets = 0;
  for (const char c : text) {
    brackets += static_cast<int>(c == '(' || c == '[') - static_cast<int>(c == ')' || c == ']');
    if (brackets == 0 && (c == ' ' || c == '+' || c == '-')) return true;
  }
  return false;
}

}  // namespace

std::string Printer::print(const Node& root, std::size_t longest) {
  std::string result;
  std::vector<Piece> pending = {{&root, Precedence::list, {}}};
  Printer printer;
  while (!pending.empty() && result.size() <= longest) {
    const Piece piece = std::move(pending.back());
    pending.pop_back();
    if (piece.node == nullptr) {
      result += piece.words;
      continue;
    }
    if (const std::optional<std::string> name = Naming::text_of(*piece.node)) {
      const bool bracketed = piece.context > Precedence::sum && has_outer_operator(*name);
      result += bracketed ? "(" + *name + ")" : *name;
      continue;
    }
    printer.context_ = piece.context;
    printer.pieces_.clear();
    printer.own_ = Precedence::postfix;
    piece.node->print(printer);
    if (printer.own_ < piece.context) {
      result += '(';
      printer.text(")");
    }
    std::move(printer.pieces_.rbegin(), printer.pieces_.rend(), std::back_inserter(pending));
  }
  return result.size() > longest ? result.substr(0, longest) + "..." : result;
}

void Printer::infix(const Expr& left, std::string symbol, const Expr& right, Precedence precedence) {
  binds(precedence);
  operand(left, precedence);
  text(std::move(symbol));
  operand(right, static_cast<Precedence>(static_cast<int>(precedence) + 1));
}

void Printer::call(std::string_view name, Args args, const std::string& suffix) {
  text(std::string(name) + "(");
  for (const Expr& argument : args) {
    if (&argument != args.data()) text(", ");
    operand(argument, Precedence::list);
  }
  text(suffix.empty() ? ")" : ", " + suffix + ")");
}

std::string axis_name(Axis axis) {
  if (axis == Axis::all) return "";
  return axis == each_row ? "each_row" : "each_column";
}

std::string settings_text(ConstSpan settings) {
  std::string text;
  for (const double setting : settings) text += fmt::format("{}{:g}", text.empty() ? "" : ", ", setting);
  return text;
}

std::string brief(const Expr& expr) { return Printer::print(expr.node(), 100); }

}  // namespace detail

std::string to_string(const Expr& expr) { return detail::Printer::print(expr.node(), 2000); }
std::ostream& operator<<(std::ostream& out, const Expr& expr) { return out << to_string(expr); }

}  // namespace vexity
