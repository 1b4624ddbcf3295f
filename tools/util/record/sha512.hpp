#pragma once

#include <fmt/format.h>
#include <openssl/evp.h>

#include <array>
#include <memory>
#include <string>

#include "transport/base/bytes.hpp"

namespace shortwave::util {

class Sha512 {
public:
    Sha512() { EVP_DigestInit_ex(state_.get(), EVP_sha512(), nullptr); }
    void add(std::string_view text) { EVP_DigestUpdate(state_.get(), text.data(), text.size()); }

    // Of all that has been added, and then of `end`.
    [[nodiscard]] std::string with(std::string_view end) const {
        Sha512 whole;
        EVP_MD_CTX_copy_ex(whole.state_.get(), state_.get());
        whole.add(end);
        std::array<Byte, 64> digest{};
        EVP_DigestFinal_ex(whole.state_.get(), digest.data(), nullptr);
        std::string text;
        for (const Byte byte : digest) text += fmt::format("{:02x}", byte);
        return text;
    }

private:
    std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> state_{EVP_MD_CTX_new(), &EVP_MD_CTX_free};
};

}  // namespace shortwave::util
