// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder.h>

#include <cppunit/TestAssert.h>
#include <cppunit/TestCase.h>
#include <cppunit/extensions/TestFactory.h>
#include <cppunit/extensions/TestFactoryRegistry.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

//! Defines a CppUnit test and registers it: GCD_TEST(name) { ... }
#define GCD_TEST(name)                                      \
    void name();                                            \
    const registered_test name##_registration(#name, name); \
    void name()

namespace gr::gcd::testing {

using bytes = std::vector<std::uint8_t>;

class registered_test : public CppUnit::TestFactory
{
public:
    registered_test(const char* name, void (*body)()) noexcept
        : d_name(name), d_body(body)
    {
        CppUnit::TestFactoryRegistry::getRegistry().registerFactory(this);
    }

    CppUnit::Test* makeTest() override { return new test_case(d_name, d_body); }

private:
    struct test_case : CppUnit::TestCase {
        test_case(const char* name, void (*function)()) : TestCase(name), body(function)
        {
        }
        void runTest() override { body(); }

        void (*body)();
    };

    const char* d_name;
    void (*d_body)();
};

//! Asserts that \p action throws std::invalid_argument whose text holds \p expected.
template <typename Action>
void assert_refused(const std::string& expected, Action action)
{
    std::string message = "nothing was thrown";
    try {
        action();
    } catch (const std::invalid_argument& error) {
        message = error.what();
    }
    CPPUNIT_ASSERT_MESSAGE("expected '" + expected + "' in: " + message,
                           message.find(expected) != std::string::npos);
}

template <typename... Parts>
std::string text(const Parts&... parts)
{
    std::ostringstream joined;
    (joined << ... << parts);
    return joined.str();
}

inline bytes random_bits(std::size_t count, std::mt19937& source)
{
    bytes bits(count);
    for (std::uint8_t& bit : bits) {
        bit = source() & 1U;
    }
    return bits;
}

inline bytes encode(const code& code, const bytes& payloads)
{
    bytes codewords(payloads.size() / code.k() * code.n());
    code.encode(payloads.data(), payloads.size() / code.k(), codewords.data());
    return codewords;
}

//! Random payloads after BPSK and AWGN, as LLRs that are positive for bit 1.
struct noisy_frames {
    noisy_frames(const code& code, std::size_t frames, double eb_n0_db, unsigned seed)
    {
        std::mt19937 source(seed);
        payloads = random_bits(frames * code.k(), source);
        codewords = encode(code, payloads);
        const double variance = static_cast<double>(code.n()) /
                                static_cast<double>(2 * code.k()) *
                                std::pow(10, -eb_n0_db / 10);
        std::normal_distribution<double> noise(0, std::sqrt(variance));
        for (const std::uint8_t bit : codewords) {
            llrs.push_back(
                static_cast<float>(2 * (2 * bit - 1 + noise(source)) / variance));
        }
    }

    bytes payloads;
    bytes codewords;
    std::vector<float> llrs;
};

inline decoder::sptr decoder_for(const code::sptr& code, const std::string& options)
{
    return decoder::make(code, decoder_options::parse(options));
}

//! All that decode() gives for some frames.
struct decoded {
    decoded(const code::sptr& code,
            const std::string& options,
            const std::vector<float>& soft)
        : bits(soft.size() / code->n() * code->k()),
          codewords(soft.size()),
          status(soft.size() / code->n()),
          soft_bits(soft.size())
    {
        decoder_for(code, options)
            ->decode(soft.data(),
                     status.size(),
                     { bits.data(), codewords.data(), status.data(), soft_bits.data() });
    }

    //! The frames whose payload differs from \p payloads.
    std::size_t errors(const bytes& payloads) const
    {
        const std::size_t k = bits.size() / status.size();
        std::size_t count = 0;
        for (std::size_t at = 0; at < bits.size(); at += k) {
            count += std::equal(&bits[at], &bits[at] + k, &payloads[at]) ? 0 : 1;
        }
        return count;
    }

    bytes bits;
    bytes codewords;
    std::vector<frame_status> status;
    std::vector<float> soft_bits;
};

//! All that decode_list() gives for one frame.
struct decoded_list {
    decoded_list(const code& code, decoder& tested, const float* soft)
        : metrics(*tested.options().list_size),
          bits(metrics.size() * code.k()),
          codewords(metrics.size() * code.n()),
          ok(metrics.size())
    {
        tested.decode_list(
            soft, 1, { bits.data(), codewords.data(), metrics.data(), ok.data() });
    }

    std::vector<float> metrics;
    bytes bits;
    bytes codewords;
    bytes ok;
};

//! The soft weight by its definition. Positive values mean bit 1.
inline double soft_weight(const std::uint8_t* codeword, const float* soft, std::size_t n)
{
    double weight = 0;
    for (std::size_t at = 0; at < n; ++at) {
        weight += std::fmax(codeword[at] != 0 ? -soft[at] : soft[at], 0);
    }
    return weight;
}

//! All 2^k codewords, one after another.
inline bytes every_codeword(const code& code)
{
    bytes payloads;
    for (std::size_t value = 0; value >> code.k() == 0; ++value) {
        for (std::size_t bit = 0; bit < code.k(); ++bit) {
            payloads.push_back((value >> bit) & 1U);
        }
    }
    return encode(code, payloads);
}

} // namespace gr::gcd::testing
