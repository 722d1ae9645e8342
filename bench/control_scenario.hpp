#pragma once

#include <fstream>
#include <map>
#include <stdexcept>
#include <string>

#include <Eigen/Core>

namespace bench {

/// The name of a model and its named matrices, as `Scenario.write` in control_loop.py stores them.
class Scenario {
 public:
  explicit Scenario(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    if (!std::getline(file, model_)) throw std::runtime_error("cannot read " + path);
    for (std::string name; file >> name;) {
      Eigen::Index rows = 0;
      Eigen::Index cols = 0;
      if (!(file >> rows >> cols) || rows < 0 || cols < 0 || file.get() != '\n')
        throw std::runtime_error(path + " is not a scenario");
      Eigen::MatrixXd& matrix = matrices_[name];
      matrix.resize(rows, cols);
      if (!file.read(reinterpret_cast<char*>(matrix.data()), matrix.size() * std::streamsize{sizeof(double)}))
        throw std::runtime_error(path + " is cut short");
    }
  }

  const std::string& model() const { return model_; }
  bool has(const std::string& name) const { return matrices_.contains(name); }
  const Eigen::MatrixXd& matrix(const std::string& name) const {
    if (!has(name)) throw std::runtime_error("the scenario has no " + name);
    return matrices_.at(name);
  }
  double number(const std::string& name) const { return matrix(name).value(); }
  Eigen::Index count(const std::string& name) const { return static_cast<Eigen::Index>(number(name)); }

 private:
  std::string model_;
  std::map<std::string, Eigen::MatrixXd> matrices_;
};

}  // namespace bench
