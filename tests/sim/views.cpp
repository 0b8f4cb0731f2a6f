#include "tests/sim/views.hpp"

#include <flint/nmod_mat.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "runtime/envelope/envelope.hpp"
#include "runtime/field/scalar.hpp"

namespace medc::test {
namespace {

/// How often something happened.
struct Frequency {
  std::uint64_t hits = 0;
  std::uint64_t trials = 0;
};

/// Whether two independent samples are too far apart to have the same probability. This is a
/// G-test, whose critical value gives a false alarm about once in 10^9 comparisons.
bool differ(const Frequency& a, const Frequency& b) {
  constexpr double critical_value = 38;
  const double pooled =
      static_cast<double>(a.hits + b.hits) / static_cast<double>(a.trials + b.trials);
  const auto term = [](std::uint64_t seen, double expected) {
    const auto count = static_cast<double>(seen);
    return seen == 0 ? 0 : 2 * count * std::log(count / expected);
  };
  double statistic = 0;
  for (const Frequency& sample : {a, b}) {
    const auto trials = static_cast<double>(sample.trials);
    statistic += term(sample.hits, trials * pooled) +
                 term(sample.trials - sample.hits, trials * (1 - pooled));
  }
  return statistic > critical_value;
}

}  // namespace

class Views::Spy final : public sim::Watcher {
 public:
  explicit Spy(Views& views)
      : views_(views),
        field_(rt::Field::create(views.subject_.protocol.settings().prime.to_words())) {
    if (views.subject_.protocol.settings().clients > 0) envelopes_.emplace(views.subject_.protocol);
  }

  void inspected(AgentId server, const rt::Opened& opened) override {
    if (server > views_.last_inbox_) return;
    Known& known = known_[opened.heading.digest];
    known.envelope = opened.envelope;
    learn_seeds(known, opened.seeds);
  }

  void answered(AgentId server, const rt::Answers& answers) override {
    if (server != 0) return;
    for (const rt::Decision& decision : answers.decisions) read_.push_back(decision.heading.digest);
    replies_.insert(replies_.end(), answers.replies.begin(), answers.replies.end());
  }

  void sent(AgentId from, AgentId to, ByteView message) override {
    if (from != 0 && to != 0) return;
    const rt::Packet packet = rt::decode_packet(*field_, message).value();
    const rt::Header& header = packet.header;
    const rt::Root root = header.path.root();
    if (header.layer == rt::Layer::intake && to == 0) {
      for (auto& entry : known_) learn_seeds(entry.second, packet.control);
    }
    const bool preprocessing = root == rt::Root::random || root == rt::Root::triples;
    if (packet.elements.empty() || (preprocessing && !views_.with_preprocessing_)) return;
    const std::string place = fmt::format("{} step {} at {}", name_of(header.layer), header.step,
                                          fmt::join(header.path.components(), "/"));
    const std::size_t first = views_.columns_for(
        fmt::format("{} to {} in {} ({:02x})", from, to, place, fmt::join(packet.control, "")),
        packet.elements.size(), header.layer != rt::Layer::signature);
    if (root == rt::Root::input && header.layer == rt::Layer::sharing && to == 0) {
      views_.paired_.insert(first);
    }
    const bool opens = root == rt::Root::opening ||
                       (root == rt::Root::shuffle && header.layer == rt::Layer::opening);
    const bool is_share = from != 0 && header.layer != rt::Layer::signature;
    for (std::size_t index = 0; index < packet.elements.size(); ++index) {
      const std::uint64_t value = packet.elements[index][0];
      set(first + index, value);
      if (is_share) shares_[{place, index, opens}].emplace(from, value);
    }
  }

  /// Adds the polynomials, and gives the view.
  Row finish() {
    const Settings& settings = views_.subject_.protocol.settings();
    for (const auto& [source, shares] : shares_) {
      if (shares.size() != settings.n - 1) continue;
      const auto& [place, index, opened] = source;
      const std::vector<std::uint64_t> differences = differences_at_zero(shares);
      const std::size_t orders = 2 * settings.t + 1;
      const std::size_t first = views_.columns_for(
          fmt::format("the differences of value {} of {}", index, place), orders, false);
      for (std::size_t order = 0; order < orders; ++order) {
        set(first + order, differences.at(order));
        if (opened) views_.paired_.insert(first + order);
      }
    }
    if (envelopes_) add_envelopes();
    return std::move(row_);
  }

 private:
  using Shares = std::map<AgentId, std::uint64_t>;

  struct Known {
    Bytes envelope;
    std::map<std::size_t, Bytes> seeds;  // By set.
  };

  void learn_seeds(Known& known, ByteView bytes) const {
    for (; bytes.size() >= rt::seed_bytes; bytes = bytes.subspan(rt::seed_bytes)) {
      const ByteView seed = bytes.first(rt::seed_bytes);
      for (std::size_t set = 0; set < envelopes_->sets().size(); ++set) {
        if (!envelopes_->is_seed(known.envelope, set, seed)) continue;
        known.seeds.try_emplace(set, seed.begin(), seed.end());
      }
    }
  }

  /// Adds the elements, each known stream that hides them, and what is left without those.
  void add_hidden(const std::string& name, const Known& known, ByteView packed,
                  std::uint64_t stream) {
    const std::size_t width = packed.size() / envelopes_->layout().element_bytes;
    const auto add = [&](const std::string& part, rt::View values) {
      const std::size_t first = views_.columns_for(part, width, true);
      for (std::size_t index = 0; index < width; ++index) set(first + index, values[index][0]);
      views_.paired_.insert(first);
    };
    rt::Vec rest = envelopes_->unpack(packed, width).value();
    add(name, rest);
    const Scalar sign = stream == 0 ? rt::scalar::one : field_->negate(rt::scalar::one);
    for (const auto& [position, seed] : known.seeds) {
      rt::Vec term = field_->zeros(width);
      envelopes_->add_streams(term, known.envelope, {&position, 1}, seed, {&sign, 1}, stream);
      add(fmt::format("stream {} of {}", position, name), term);
      field_->add(rest, rest, term);
    }
    add(name + " without its known streams", rest);
  }

  void add_envelopes() {
    const std::size_t masked = rt::EnvelopeLayout::masked;
    for (std::size_t index = 0; index < read_.size(); ++index) {
      const Known& known = known_.at(read_[index]);
      add_hidden(fmt::format("submission {}", index), known,
                 ByteView(known.envelope).subspan(masked, envelopes_->layout().hashes - masked), 0);
    }
    for (std::size_t index = 0; index < replies_.size(); ++index) {
      const rt::Reply& reply = replies_[index];
      add_hidden(fmt::format("reply {}", index), known_.at(reply.envelope.digest), reply.padded,
                 reply.number);
    }
  }

  /// The polynomial through the shares of agents 1 to n − 1, as its forward differences at 0.
  std::vector<std::uint64_t> differences_at_zero(const Shares& shares) const {
    const std::uint64_t p = views_.prime_;
    std::vector<std::uint64_t> differences;
    for (const auto& share : shares) differences.push_back(share.second);
    for (std::size_t order = 1; order < differences.size(); ++order) {
      for (std::size_t k = differences.size() - 1; k >= order; --k) {
        differences[k] = (differences[k] + p - differences[k - 1]) % p;
      }
    }
    // These are at agent 1's point, which is 2. Each pass moves them one point towards 0.
    for (int point = 2; point > 0; --point) {
      for (std::size_t order = differences.size() - 1; order-- > 0;) {
        differences[order] = (differences[order] + p - differences[order + 1]) % p;
      }
    }
    return differences;
  }

  void set(std::size_t column, std::uint64_t value) {
    if (row_.size() <= column) row_.resize(views_.combined_.size(), absent);
    row_[column] = static_cast<std::uint8_t>(value);
  }

  Views& views_;
  std::shared_ptr<const rt::Field> field_;
  Row row_;
  std::optional<rt::Envelopes> envelopes_;
  std::map<rt::EnvelopeDigest, Known> known_;
  std::vector<rt::EnvelopeDigest> read_;
  std::vector<rt::Reply> replies_;
  /// By the step, the position in its packet, and whether the step is part of an opening.
  std::map<std::tuple<std::string, std::size_t, bool>, Shares> shares_;
};

Views::Views(const sim::Executable& subject, bool with_preprocessing,
             std::optional<sim::Strategy> attack)
    : subject_(subject),
      with_preprocessing_(with_preprocessing),
      attack_(attack),
      prime_(subject.protocol.settings().prime.to_words()[0]) {}

sim::RunResult Views::observe(std::size_t sample, const sim::Script& script, std::uint64_t seed) {
  Spy spy(*this);
  sim::RunOptions options;
  options.seed = seed;
  options.watcher = &spy;
  options.corrupt_clients = corrupt_clients_;
  if (attack_) options.corrupt = {{0, *attack_}};
  sim::RunResult result = sim::run(subject_, script, options);
  rows_.at(sample).push_back(spy.finish());
  return result;
}

std::size_t Views::columns_for(const std::string& name, std::size_t count, bool combined) {
  const auto [entry, fresh] = first_columns_.try_emplace({name, count}, combined_.size());
  if (fresh) {
    names_[entry->second] = name;
    combined_.resize(combined_.size() + count, combined);
  }
  return entry->second;
}

std::string Views::column_name(std::size_t index) const {
  const auto& [first, name] = *std::prev(names_.upper_bound(index));
  return fmt::format("element {} of {}", index - first, name);
}

/// With p for an element that a run did not have.
std::vector<std::uint8_t> Views::column(std::size_t sample, std::size_t index) const {
  std::vector<std::uint8_t> values;
  for (const Row& row : rows_[sample]) {
    values.push_back(index < row.size() && row[index] != absent ? row[index] : prime_);
  }
  return values;
}

std::optional<std::string> Views::telling_elements() const {
  std::array<std::vector<std::vector<std::uint8_t>>, 2> values;
  for (const std::size_t sample : {0, 1}) {
    for (std::size_t index = 0; index < combined_.size(); ++index) {
      values[sample].push_back(column(sample, index));
    }
  }
  std::vector<std::array<std::uint64_t, 2>> counts((prime_ + 1) * (prime_ + 1));
  const auto tells = [&](std::size_t a, std::size_t b) {
    const auto cell = [&](std::size_t sample, std::size_t run) -> auto& {
      return counts[values[sample][a][run] * (prime_ + 1) + values[sample][b][run]];
    };
    for (const std::size_t sample : {0, 1}) {
      for (std::size_t run = 0; run < rows_[sample].size(); ++run) ++cell(sample, run)[sample];
    }
    bool differs = false;
    for (const std::size_t sample : {0, 1}) {
      for (std::size_t run = 0; run < rows_[sample].size(); ++run) {
        const auto [first, second] = std::exchange(cell(sample, run), {});
        // No smaller gap is ever significant, and the test itself is slow.
        if (std::max(first, second) < std::min(first, second) + 16) continue;
        differs = differs || differ({first, rows_[0].size()}, {second, rows_[1].size()});
      }
    }
    return differs;
  };
  for (std::size_t index = 0; index < combined_.size(); ++index) {
    if (tells(index, index)) return column_name(index);
  }
  for (auto a = paired_.begin(); a != paired_.end(); ++a) {
    for (auto b = paired_.begin(); b != a; ++b) {
      if (tells(*a, *b)) return column_name(*a) + " with " + column_name(*b);
    }
  }
  return std::nullopt;
}

std::vector<std::size_t> Views::constant_columns() const {
  std::vector<std::size_t> present;
  for (std::size_t index = 0; index < combined_.size(); ++index) {
    const auto whole = [&](std::size_t sample) {
      const std::vector<std::uint8_t> values = column(sample, index);
      return std::find(values.begin(), values.end(), prime_) == values.end();
    };
    if (combined_[index] && whole(0) && whole(1)) present.push_back(index);
  }
  return present;
}

bool Views::linearly_separable() const {
  const std::vector<std::size_t> used = constant_columns();
  const auto rank = [&](bool with_sample) {
    nmod_mat_t matrix;
    nmod_mat_init(matrix, rows_[0].size() + rows_[1].size(), used.size() + 2, prime_);
    slong line = 0;
    for (const std::size_t sample : {0, 1}) {
      for (const Row& row : rows_[sample]) {
        for (std::size_t k = 0; k < used.size(); ++k)
          nmod_mat_entry(matrix, line, k) = row[used[k]];
        nmod_mat_entry(matrix, line, used.size()) = 1;
        nmod_mat_entry(matrix, line, used.size() + 1) = with_sample ? sample : 0;
        ++line;
      }
    }
    const slong result = nmod_mat_rank(matrix);
    nmod_mat_clear(matrix);
    return result;
  };
  return rank(true) == rank(false);
}

}  // namespace medc::test
