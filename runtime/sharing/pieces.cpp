#include "runtime/sharing/pieces.hpp"

#include <algorithm>
#include <deque>

#include "runtime/engine/instance.hpp"
#include "runtime/engine/task.hpp"

namespace medc::rt {
namespace {

class SharingInPieces final : public Sharing, Scope {
 public:
  SharingInPieces(Context& context, const SharingScheme& scheme, const Path& path, AgentId dealer,
                  std::size_t length)
      : Scope(context, path),
        scheme_(scheme),
        dealer_(dealer),
        elements_(context.field().vec(length)),
        running_(run()) {}

  void deal(View secrets) override {
    elements_.span().assign(secrets);
    has_secrets_ = true;
  }

  bool complete() const override { return running_.done(); }
  View shares() const override { return elements_; }
  Vec take_shares() override { return std::move(elements_); }
  /// Each piece was released as it completed.
  void release() override {}

 private:
  Span piece(std::size_t number) {
    const std::size_t start = number * piece_length;
    return elements_.span(start, std::min(piece_length, elements_.size() - start));
  }

  Task<> run() {
    const bool deals = context().self() == dealer_;
    co_await context().until([&] { return has_secrets_ || !deals; });
    const std::size_t count = pieces_of(elements_.size());
    std::deque<std::unique_ptr<Sharing>> under_way;
    for (std::size_t done = 0, begun = 0; done < count; ++done) {
      for (; begun < std::min(done + pieces_in_flight, count); ++begun) {
        under_way.push_back(scheme_.create(context(), path() / begun, dealer_, piece(begun).size));
        if (deals) under_way.back()->deal(piece(begun));
      }
      Sharing& oldest = *under_way.front();
      co_await context().until([&] { return oldest.complete(); });
      oldest.release();
      piece(done).assign(oldest.shares());
      under_way.pop_front();
    }
    tell_completion();
  }

  const SharingScheme& scheme_;
  AgentId dealer_;
  Vec elements_;  // The dealer's secrets, which turn into shares piece by piece.
  bool has_secrets_ = false;
  Task<> running_;
};

}  // namespace

std::unique_ptr<Sharing> share_in_pieces(Context& context, const SharingScheme& scheme,
                                         const Path& path, AgentId dealer, std::size_t length) {
  if (pieces_of(length) == 1) return scheme.create(context, path, dealer, length);
  return std::make_unique<SharingInPieces>(context, scheme, path, dealer, length);
}

}  // namespace medc::rt
