// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR device for tests, with the habits of real ones. What one process radiates is
// appended to the file that the "path" argument names, and another receives it from
// there, as if tuned alike. The read that "overflow" numbers is lost. With "unplug", the
// device is gone after so many calls; with "unplug=N,hang=1", the next never returns, and
// with "unplug=N,error=1", each returns an error at once. The calls that "throws" lists,
// such as "activateStream/closeStream", throw. "stages=sdrplay" gives it that radio's
// reductions of gain. Its synthesizer cannot lock from 1.1 to 1.2 GHz, like an E4000's.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <chrono>
#include <complex>
#include <fstream>
#include <iomanip>
#include <map>
#include <stdexcept>
#include <thread>

namespace {

using sample = std::complex<float>;
using steady = std::chrono::steady_clock;

constexpr size_t buffer_size = 65536; //!< a partial one is never sent
constexpr size_t queue_size = 30 * buffer_size;
constexpr sample direct_current(0.5F, -0.4F);

sample in_8_bits(sample value)
{
    const auto rounded = [](float part) {
        return std::round(std::clamp(part, -1.0F, 1.0F) * 127) / 127;
    };
    return { rounded(value.real()), rounded(value.imag()) };
}

class loopback : public SoapySDR::Device
{
public:
    explicit loopback(const SoapySDR::Kwargs& args)
    {
        const auto given = [&](const char* name, const char* otherwise) {
            return args.count(name) != 0 ? args.at(name) : otherwise;
        };
        d_path = given("path", "loopback.iq");
        d_overflow_at = std::stoul(given("overflow", "0"));
        d_calls_left = std::stoul(given("unplug", "-1"));
        d_hangs = given("hang", "0") == "1";
        d_gives_errors = given("error", "0") == "1";
        d_throwing_calls = given("throws", "");
        if (given("stages", "") == "sdrplay") {
            d_reductions = { { "IFGR", 50 }, { "RFGR", 0 } };
        }
    }

    size_t getNumChannels(int /*direction*/) const override { return 1; }
    SoapySDR::RangeList getSampleRateRange(int /*direction*/,
                                           size_t /*channel*/) const override
    {
        return { { 2.5e6, 2.5e6 }, { 1e7, 1e7 } };
    }
    SoapySDR::RangeList getFrequencyRange(int /*direction*/,
                                          size_t /*channel*/) const override
    {
        return { { 24e6, 1.8e9 } };
    }
    SoapySDR::RangeList getBandwidthRange(int /*direction*/,
                                          size_t /*channel*/) const override
    {
        return { { 1e6, 1e6 }, { 1.75e6, 1.75e6 }, { 3.5e6, 28e6 } };
    }
    SoapySDR::Range getGainRange(int direction, size_t channel) const override
    {
        return d_reductions.empty() ? SoapySDR::Range(0, 40)
                                    : Device::getGainRange(direction, channel);
    }
    SoapySDR::Range getGainRange(int /*direction*/,
                                 size_t /*channel*/,
                                 const std::string& stage) const override
    {
        return stage == "IFGR" ? SoapySDR::Range(20, 59) : SoapySDR::Range(0, 9);
    }
    std::vector<std::string> listGains(int /*direction*/,
                                       size_t /*channel*/) const override
    {
        std::vector<std::string> stages;
        for (const auto& stage : d_reductions) {
            stages.push_back(stage.first);
        }
        return stages;
    }
    std::vector<std::string> listAntennas(int /*direction*/,
                                          size_t /*channel*/) const override
    {
        return { "A", "B" };
    }

    void setSampleRate(int /*direction*/, size_t /*channel*/, double rate) override
    {
        d_rate = rate;
    }
    void setBandwidth(int /*direction*/, size_t /*channel*/, double bandwidth) override
    {
        may_throw("setBandwidth");
        d_bandwidth = bandwidth;
    }
    void setGain(int direction, size_t channel, double gain) override
    {
        d_gain = gain;
        Device::setGain(direction, channel, gain); // which shares it among the stages
    }
    void setGain(int /*direction*/,
                 size_t /*channel*/,
                 const std::string& stage,
                 double gain) override
    {
        d_reductions.at(stage) = gain;
    }
    void
    setAntenna(int /*direction*/, size_t /*channel*/, const std::string& name) override
    {
        d_antenna = name;
    }
    void setFrequency(int /*direction*/,
                      size_t /*channel*/,
                      double frequency,
                      const SoapySDR::Kwargs& /*args*/) override
    {
        d_frequency = frequency;
        if (frequency > 1.1e9 && frequency < 1.2e9) {
            throw std::runtime_error("the PLL is not locked");
        }
    }

    double getBandwidth(int /*direction*/, size_t /*channel*/) const override
    {
        return d_bandwidth;
    }
    double getGain(int /*direction*/, size_t /*channel*/) const override
    {
        return d_gain;
    }
    double getGain(int /*direction*/,
                   size_t /*channel*/,
                   const std::string& stage) const override
    {
        return d_reductions.at(stage);
    }
    std::string getAntenna(int /*direction*/, size_t /*channel*/) const override
    {
        return d_antenna;
    }
    double getFrequency(int /*direction*/, size_t /*channel*/) const override
    {
        return d_frequency;
    }

    SoapySDR::Stream* setupStream(int direction,
                                  const std::string& /*format*/,
                                  const std::vector<size_t>& /*channels*/,
                                  const SoapySDR::Kwargs& /*args*/) override
    {
        may_throw("setupStream");
        std::ofstream(d_path + (direction == SOAPY_SDR_TX ? ".tx" : ".rx"))
            << std::setprecision(12) << d_frequency << ' ' << d_rate << ' ' << d_gain
            << ' ' << d_antenna;
        d_free_at = steady::now();
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    int activateStream(SoapySDR::Stream* /*stream*/,
                       int /*flags*/,
                       long long /*time*/,
                       size_t /*count*/) override
    {
        may_throw("activateStream");
        return 0;
    }

    void closeStream(SoapySDR::Stream* /*stream*/) override
    {
        d_queue.clear();
        may_throw("closeStream");
    }

    int writeStream(SoapySDR::Stream* /*stream*/,
                    const void* const* buffers,
                    size_t count,
                    int& /*flags*/,
                    long long /*time*/,
                    long /*timeout*/) override
    {
        may_throw("writeStream");
        if (is_gone()) {
            return d_gives_errors ? SOAPY_SDR_STREAM_ERROR : SOAPY_SDR_TIMEOUT;
        }
        if (d_queue.size() < buffer_size) {
            d_free_at = std::max(d_free_at, steady::now());
        } else if (d_queue.size() == queue_size) {
            std::this_thread::sleep_until(d_free_at);
        }
        radiate();
        if (++d_calls % 1000 == 0) {
            return SOAPY_SDR_TIMEOUT;
        }
        const auto* const samples = static_cast<const sample*>(buffers[0]);
        count = std::min(count, queue_size - d_queue.size());
        std::transform(samples, samples + count, std::back_inserter(d_queue), in_8_bits);
        return static_cast<int>(count);
    }

    int readStream(SoapySDR::Stream* /*stream*/,
                   void* const* buffers,
                   size_t count,
                   int& /*flags*/,
                   long long& /*time*/,
                   long /*timeout*/) override
    {
        may_throw("readStream");
        if (is_gone()) {
            return d_gives_errors ? SOAPY_SDR_STREAM_ERROR : SOAPY_SDR_TIMEOUT;
        }
        auto* const samples = static_cast<sample*>(buffers[0]);
        std::ifstream file(d_path, std::ios::binary);
        file.seekg(static_cast<std::streamoff>(d_received * sizeof(sample)));
        file.read(static_cast<char*>(buffers[0]),
                  static_cast<std::streamsize>(count * sizeof(sample)));
        const size_t got = file.gcount() / sizeof(sample);
        if (got == 0) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
            // A real one never stops, but silence must not get into a sender's pause.
            if (steady::now() - d_free_at < std::chrono::seconds(2)) {
                return SOAPY_SDR_TIMEOUT;
            }
            samples[0] = in_8_bits(direct_current);
            return 1;
        }
        d_free_at = steady::now();
        d_received += got;
        if (++d_calls == d_overflow_at) {
            return SOAPY_SDR_OVERFLOW;
        }
        std::transform(samples, samples + got, samples, [](sample value) {
            return in_8_bits(0.2F * value + direct_current);
        });
        return static_cast<int>(got);
    }

private:
    void may_throw(const std::string& call) const
    {
        if (d_throwing_calls.find(call) != std::string::npos) {
            throw std::runtime_error(call + " is refused");
        }
    }

    bool is_gone()
    {
        if (d_calls_left > 0) {
            --d_calls_left;
            return false;
        }
        if (!d_gives_errors) {
            std::this_thread::sleep_for(
                std::chrono::milliseconds(d_hangs ? 1000000 : 100));
        }
        return true;
    }

    void radiate()
    {
        for (; d_queue.size() >= buffer_size && d_free_at <= steady::now();
             d_queue.erase(d_queue.begin(), d_queue.begin() + buffer_size)) {
            std::ofstream(d_path, std::ios::binary | std::ios::app)
                .write(reinterpret_cast<const char*>(d_queue.data()),
                       buffer_size * sizeof(sample));
            d_free_at += std::chrono::duration_cast<steady::duration>(
                std::chrono::duration<double>(buffer_size / d_rate));
        }
    }

    std::string d_path;
    std::vector<sample> d_queue;
    steady::time_point d_free_at;
    size_t d_received = 0;
    size_t d_calls = 0;
    size_t d_overflow_at = 0;
    size_t d_calls_left = 0;
    bool d_hangs = false;
    bool d_gives_errors = false;
    std::string d_throwing_calls;
    std::map<std::string, double> d_reductions;
    double d_bandwidth = 28e6;
    double d_frequency = 0;
    double d_rate = 0;
    double d_gain = 0;
    std::string d_antenna = "A";
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs& args) { return { args }; }

SoapySDR::Device* make(const SoapySDR::Kwargs& args) { return new loopback(args); }

const SoapySDR::Registry registration("gcd_loopback", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
