// Prints the processor seconds that a server cannot avoid for one client: checking one signature,
// and opening one box. It calls libsodium directly, on the shortest messages that could serve.

#include <sodium.h>

#include <array>
#include <cstdio>
#include <ctime>

int main() {
  constexpr int repeats = 200;
  using Key = std::array<unsigned char, 32>;
  Key signer{}, sender{}, sender_secret{}, inbox{}, inbox_secret{}, message{}, nonce{};
  std::array<unsigned char, crypto_sign_SECRETKEYBYTES> signer_secret{};
  std::array<unsigned char, crypto_sign_BYTES> signature{};
  std::array<unsigned char, sizeof message + crypto_box_MACBYTES> box{};
  if (sodium_init() < 0) return 1;
  crypto_sign_keypair(signer.data(), signer_secret.data());
  crypto_box_keypair(sender.data(), sender_secret.data());
  crypto_box_keypair(inbox.data(), inbox_secret.data());
  crypto_sign_detached(signature.data(), nullptr, message.data(), message.size(),
                       signer_secret.data());
  int failed = crypto_box_easy(box.data(), message.data(), message.size(), nonce.data(),
                               inbox.data(), sender_secret.data());

  const std::clock_t start = std::clock();
  for (int done = 0; done < repeats; ++done) {
    failed |= crypto_sign_verify_detached(signature.data(), message.data(), message.size(),
                                          signer.data());
    failed |= crypto_box_open_easy(message.data(), box.data(), box.size(), nonce.data(),
                                   sender.data(), inbox_secret.data());
  }
  std::printf("%g\n", static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / repeats);
  return failed == 0 ? 0 : 1;
}
