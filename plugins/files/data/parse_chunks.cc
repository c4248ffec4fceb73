#include "plugins/files/data/parse_chunks.h"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <limits>
#include <mutex>
#include <vector>

#include "plugins/files/text/lines.h"
#include "support/hash.h"
#include "support/parallel.h"

namespace proxmesh::internal {
namespace {

void HashLine(std::string_view line, Hash& hash) {
  // With a hash of its own, a line need not wait for the one before.
  Hash own;
  for (size_t at = 0; at < line.size(); at += sizeof(uint64_t)) {
    uint64_t word = 0;
    if (line.size() - at >= sizeof word) {
      std::memcpy(&word, &line[at], sizeof word);
    } else {
      for (const char c : line.substr(at)) word = word << 8 | (c & 0xff);
    }
    own.Add(word);
  }
  hash.Add(own.value());
}

// The first row of each chunk, and then the number of rows.
std::vector<int64_t> CountChunkRows(TextFile& file, const RowFormat& format,
                                    Hash& hash) {
  std::vector<int64_t> starts = {0};
  Chunk chunk;
  file.Rewind();
  try {
    while (file.Next(chunk)) {
      int64_t rows = starts.back();
      LineCursor cursor(chunk.text);
      for (std::string_view line; cursor.Next(line);) {
        if (!format.IsRow(line)) continue;
        ++rows;
        HashLine(line, hash);
      }
      starts.push_back(rows);
    }
  } catch (const Error&) {
    // Parsing meets it again, in its order among the failures of rows.
  }
  file.Rewind();
  return starts;
}

// Threads take turns to read a chunk, and parse theirs side by side.
class ChunkParser {
 public:
  ChunkParser(TextFile& file, const RowFormat& format, bool classification,
              KeptAgents agents)
      : file_(file), format_(format), classification_(classification) {
    if (agents.all()) return;
    counted_ = CountChunkRows(file, format, hash_);
    first_kept_ = agents.FirstRow(counted_.back());
    end_kept_ = agents.EndRow(counted_.back());
  }

  // Parses up to `most` chunks, and tells whether any may remain.
  bool Work(int64_t most = std::numeric_limits<int64_t>::max()) {
    Chunk chunk;
    RowSink sink(classification_);
    for (; most > 0; --most) {
      size_t index = 0;
      ParsedChunk* parsed = Take(chunk, index);
      if (parsed == nullptr) return false;
      Parse(chunk.text, index, sink, *parsed);
    }
    return true;
  }

  ParsedFile Finish() {
    const auto failed = [](const ParsedChunk& c) { return bool{c.failure}; };
    if (!counted_.empty() &&
        std::none_of(parsed_.begin(), parsed_.end(), failed)) {
      std::vector<int64_t> found = {0};
      for (const ParsedChunk& chunk : parsed_) {
        found.push_back(found.back() + chunk.rows);
      }
      if (found != counted_) {
        file_.FailAt(0, Status::kIo, "the file changed while it was read");
      }
    }
    return {std::move(parsed_), counted_.empty() ? "" : hash_.text()};
  }

 private:
  ParsedChunk* Take(Chunk& chunk, size_t& index) {
    const std::lock_guard lock(mutex_);
    if (done_) return nullptr;
    index = parsed_.size();
    try {
      if (file_.Next(chunk)) return &parsed_.emplace_back();
    } catch (const Error&) {
      ParsedChunk& unreadable = parsed_.emplace_back();
      unreadable.failure = std::current_exception();
      unreadable.lines = 1;
    } catch (...) {
      done_ = true;  // The file is not fit for another thread to read on.
      throw;
    }
    done_ = true;
    return nullptr;
  }

  void Parse(std::string_view text, size_t index, RowSink& sink,
             ParsedChunk& parsed) {
    sink.Begin(parsed);
    LineCursor cursor(text);
    try {
      for (std::string_view line; cursor.Next(line);) {
        parsed.lines = cursor.number();
        if (format_.IsRow(line)) format_.ParseRow(line, sink);
      }
    } catch (const Error&) {
      parsed.failure = std::current_exception();
      done_ = true;
      return;
    }
    parsed.lines = cursor.passed();
    parsed.rows = sink.builder.rows();
    const int64_t start = index < counted_.size() ? counted_[index] : 0;
    const auto within = [&](int64_t row) {
      return static_cast<int32_t>(
          std::clamp<int64_t>(row - start, 0, parsed.rows));
    };
    parsed.block = sink.builder.Cut(within(first_kept_), within(end_kept_));
  }

  TextFile& file_;
  const RowFormat& format_;
  bool classification_;
  std::vector<int64_t> counted_;  // Empty when all rows are kept.
  Hash hash_;
  int64_t first_kept_ = 0;
  int64_t end_kept_ = std::numeric_limits<int64_t>::max();
  std::mutex mutex_;
  std::atomic<bool> done_ = false;
  std::deque<ParsedChunk> parsed_;
};

}  // namespace

ParsedFile ParseChunks(TextFile& file, const RowFormat& format,
                       bool classification, KeptAgents agents, int threads) {
  // One thread at a time reads, which leaves no work for more than these.
  constexpr int kMostThreads = 8;
  ChunkParser parser(file, format, classification, agents);
  threads = std::min(threads, kMostThreads);
  // A small file starts no thread.
  if (threads == 1 || parser.Work(2)) {
    ParallelFor(threads, threads, [&](int32_t /*thread*/) { parser.Work(); });
  }
  return parser.Finish();
}

}  // namespace proxmesh::internal
