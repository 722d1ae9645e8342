#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "base/fail.hpp"
#include "formats/data/array.hpp"
#include "formats/text_file.hpp"

namespace vexity::formats {
namespace {

std::uint64_t unsigned_at(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k)
    value = value << 8 | static_cast<unsigned char>(bytes[big_endian ? k : bytes.size() - 1 - k]);
  return value;
}

double from_half(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10 & 31U);
  const auto fraction = static_cast<double>(bits & 1023U);
  const double special = fraction == 0 ? infinity : not_a_number;
  const double size =
      exponent == 31 ? special : std::ldexp(exponent == 0 ? 2 * fraction : 1024 + fraction, exponent - 25);
  return bits >> 15 != 0 ? -size : size;
}

double decode(char kind, std::string_view bytes, bool big_endian) {
  const std::uint64_t bits = unsigned_at(bytes, big_endian);
  const auto spare = static_cast<int>(64 - 8 * bytes.size());
  if (kind == 'i') return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
  if (kind == 'u' || kind == 'b') return static_cast<double>(bits);
  if (bytes.size() == 2) return from_half(bits);
  return bytes.size() == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits)) : std::bit_cast<double>(bits);
}

// The text after 'key': in the header, which is a Python dictionary.
std::string_view field(const std::string& file, std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) fail<FileError>("{}: the .npy header has no {}", file, key);
  return trimmed(header.substr(colon + 1));
}

Array shaped_array(const std::string& file, std::string_view tuple) {
  std::vector<std::string_view> sizes;
  split_words(tuple.substr(0, tuple.find(')')), sizes, "(,L");
  if (sizes.size() > 2)
    fail<FileError>("{}: the array has {} dimensions, but a parameter has at most two", file, sizes.size());
  Array array{length(sizes), {}};
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    const double size = parse_number(sizes[k]).value_or(-1);
    if (size < 0 || size > 2e9 || size != std::floor(size))
      fail<FileError>("{}: {} is not a usable size", file, quoted(sizes[k]));
    (k == 0 ? array.shape.rows : array.shape.cols) = static_cast<Index>(size);
  }
  return array;
}

}  // namespace

Array parse_npy(const std::string& file, std::string_view bytes) {
  if (!bytes.starts_with("\x93NUMPY") || bytes.size() < 12) fail<FileError>("{}: not a NumPy .npy file", file);
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  const std::string_view header = bytes.substr(start, unsigned_at(bytes.substr(8, start - 8), false));
  const std::string_view data = bytes.substr(start + header.size());

  const std::string_view type = field(file, header, "descr").substr(0, 40);
  const std::string_view code = type.size() < 4 ? "" : type.substr(2, type.find(type[0], 1) - 2);
  constexpr std::array known = {"b1", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8", "c8", "c16"};
  if (std::ranges::find(known, code) == known.end()) {
    fail<FileError>("{}: the data type {} is not one of booleans, integers, floats and complex numbers", file,
                    quoted(type.substr(0, type.find(','))));
  }
  const bool complex = code[0] == 'c';
  const std::size_t width = code == "c16" ? 16 : code[1] - '0';
  const std::size_t part = complex ? width / 2 : width;
  const bool by_columns = field(file, header, "fortran_order").starts_with("True");
  Array array = shaped_array(file, field(file, header, "shape"));
  const auto [rows, cols] = array.shape;
  if (data.size() % width != 0 || static_cast<Index>(data.size() / width) != rows * cols) {
    fail<FileError>("{}: the header promises {} numbers, but {} bytes follow, so the file may be cut short", file,
                    rows * cols, data.size());
  }
  array.real.resize(rows * cols);
  array.imaginary.resize(complex ? rows * cols : 0);
  for (Index k = 0; k < rows * cols; ++k) {
    const Index place = by_columns ? k : k / cols + k % cols * rows;
    array.real[place] = decode(code[0], data.substr(k * width, part), type[1] == '>');
    if (complex) array.imaginary[place] = decode(code[0], data.substr(k * width + part, part), type[1] == '>');
    if (std::isnan(array.real[place]) || (complex && std::isnan(array.imaginary[place])))
      fail<FileError>("{}: the entry in row {}, column {} is NaN", file, place % rows + 1, place / rows + 1);
  }
  return array;
}

}  // namespace vexity::formats
