#include <Eigen/Cholesky>
#include <Eigen/Geometry>
#include <cstdint>
#include <map>
#include <utility>

#include "slam/pose_graph.h"
#include "slam/words.h"

namespace slam {
namespace {

class G2oReader {
 public:
  explicit G2oReader(const std::string& path) : words_(path) {}

  PoseGraph Read() && {
    while (words_.NextLine()) {
      ReadRecord(words_.Word());
      if (!words_.AtLineEnd()) words_.Fail("the line has too many numbers");
    }
    if (vertices_.empty()) ChainTheEdges();
    if (vertices_.empty()) words_.Fail("the file has no poses");
    for (auto& [id, vertex] : vertices_) {
      vertex.index = static_cast<int>(graph_.poses.size());
      graph_.poses.push_back(vertex.pose);
    }
    for (size_t k = 0; k < graph_.edges.size(); ++k) {
      graph_.edges[k].from = IndexOf(ends_[k].first);
      graph_.edges[k].to = IndexOf(ends_[k].second);
    }
    if (!fixed_.empty()) graph_.fixed.clear();
    for (const Mention& pose : fixed_) graph_.fixed.push_back(IndexOf(pose));
    return std::move(graph_);
  }

 private:
  struct Vertex {
    Pose pose;
    int index = 0;
  };

  // A vertex may be defined after the lines that mention it.
  struct Mention {
    int64_t id;
    int line;
  };

  void ReadRecord(const std::string& tag) {
    if (tag == "FIX") {
      while (!words_.AtLineEnd()) fixed_.push_back(ReadMention());
      return;
    }
    const bool planar = tag == "VERTEX_SE2" || tag == "EDGE_SE2";
    if (!planar && tag != "VERTEX_SE3:QUAT" && tag != "EDGE_SE3:QUAT") {
      words_.Fail('"' + tag + "\" is not an SE2 or SE3:QUAT vertex or edge");
    }
    if (vertices_.empty() && ends_.empty()) graph_.planar = planar;
    if (planar != graph_.planar) words_.Fail("the file mixes SE2 and SE3");
    const Mention first = ReadMention();
    if (tag[0] == 'V') {
      if (vertices_.emplace(first.id, Vertex{ReadPose()}).second) return;
      words_.Fail("vertex " + std::to_string(first.id) + " is defined twice");
    }
    const Mention second = ReadMention();
    if (first.id == second.id) words_.Fail("the edge joins a vertex to itself");
    ends_.emplace_back(first, second);
    graph_.edges.push_back({0, 0, ReadPose(), ReadWeights()});
  }

  // The first pose is the origin, and odometry leads from each to the next.
  void ChainTheEdges() {
    std::map<int64_t, Pose> odometry;
    for (size_t k = 0; k < ends_.size(); ++k) {
      if (ends_[k].second.id - 1 == ends_[k].first.id)
        odometry.emplace(ends_[k].first.id, graph_.edges[k].measured);
    }
    Pose pose = {{}, {0, 0, 0, graph_.planar ? 0.0 : 1.0}};
    for (const auto& [id, step] : odometry) {
      vertices_.emplace(id, Vertex{pose});
      pose = Moved(pose, step);
      vertices_.emplace(id + 1, Vertex{pose});
    }
  }

  Pose Moved(Pose pose, const Pose& step) const {
    const Eigen::Quaterniond turn =
        graph_.planar ? Eigen::Quaterniond(Eigen::AngleAxisd(
                            pose.rotation[0], Eigen::Vector3d::UnitZ()))
                      : Eigen::Quaterniond(pose.rotation);
    Eigen::Map<Eigen::Vector3d>{pose.position} +=
        turn * Eigen::Vector3d(step.position);
    if (graph_.planar) {
      pose.rotation[0] += step.rotation[0];
    } else {
      Eigen::Map<Eigen::Quaterniond>{pose.rotation} =
          (turn * Eigen::Quaterniond(step.rotation)).normalized();
    }
    return pose;
  }

  Mention ReadMention() { return {words_.Number<int64_t>(), words_.line()}; }

  Pose ReadPose() {
    Pose pose;
    for (int j = 0; j < graph_.position_size(); ++j) {
      pose.position[j] = words_.Number();
    }
    for (int j = 0; j < graph_.rotation_size(); ++j) {
      pose.rotation[j] = words_.Number();
    }
    if (graph_.planar) return pose;
    Eigen::Map<Eigen::Vector4d> quaternion(pose.rotation);
    if (quaternion.norm() == 0) words_.Fail("the quaternion is zero");
    quaternion.normalize();
    return pose;
  }

  // From the rows of the information's upper triangle. It may be singular.
  std::vector<double> ReadWeights() {
    const int size = graph_.planar ? 3 : 6;
    Eigen::MatrixXd information(size, size);
    for (int i = 0; i < size; ++i) {
      for (int j = i; j < size; ++j) {
        information(i, j) = information(j, i) = words_.Number();
      }
    }
    const Eigen::LDLT<Eigen::MatrixXd> factors(information);
    if (factors.info() != Eigen::Success || !factors.isPositive()) {
      words_.Fail("the information matrix is not positive semidefinite");
    }
    Eigen::MatrixXd root = factors.matrixL();
    root.array().rowwise() *= factors.vectorD().array().sqrt().transpose();
    root = factors.transpositionsP().transpose() * root;
    root.transposeInPlace();
    return {root.data(), root.data() + root.size()};
  }

  int IndexOf(const Mention& mention) const {
    const auto found = vertices_.find(mention.id);
    if (found != vertices_.end()) return found->second.index;
    words_.Fail("there is no vertex " + std::to_string(mention.id),
                mention.line);
  }

  Words words_;
  PoseGraph graph_;
  std::map<int64_t, Vertex> vertices_;
  std::vector<std::pair<Mention, Mention>> ends_;
  std::vector<Mention> fixed_;
};

}  // namespace

PoseGraph ReadG2o(const std::string& path) { return G2oReader(path).Read(); }

}  // namespace slam
