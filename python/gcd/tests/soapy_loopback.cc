// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR device for tests. What one process transmits is appended to the file that
// the "path" argument names, and another receives it from there.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <chrono>
#include <complex>
#include <fstream>
#include <iomanip>
#include <thread>

namespace {

using sample = std::complex<float>;

class loopback : public SoapySDR::Device
{
public:
    explicit loopback(std::string path) : d_path(std::move(path)) {}

    size_t getNumChannels(int /*direction*/) const override { return 1; }
    SoapySDR::RangeList getSampleRateRange(int /*direction*/,
                                           size_t /*channel*/) const override
    {
        return { { 1e3, 1e8 } };
    }
    SoapySDR::Range getGainRange(int /*direction*/, size_t /*channel*/) const override
    {
        return { 0, 40 };
    }
    void setSampleRate(int /*direction*/, size_t /*channel*/, double rate) override
    {
        d_rate = rate;
    }
    void setGain(int /*direction*/, size_t /*channel*/, double gain) override
    {
        d_gain = gain;
    }
    void setFrequency(int /*direction*/,
                      size_t /*channel*/,
                      double frequency,
                      const SoapySDR::Kwargs& /*args*/) override
    {
        d_frequency = frequency;
    }

    SoapySDR::Stream* setupStream(int /*direction*/,
                                  const std::string& /*format*/,
                                  const std::vector<size_t>& /*channels*/,
                                  const SoapySDR::Kwargs& /*args*/) override
    {
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    int writeStream(SoapySDR::Stream* /*stream*/,
                    const void* const* buffers,
                    size_t count,
                    int& /*flags*/,
                    long long /*time*/,
                    long /*timeout*/) override
    {
        if (!d_sent.is_open()) {
            std::ofstream(d_path + ".settings") << std::setprecision(12) << d_frequency
                                                << ' ' << d_rate << ' ' << d_gain << '\n';
            d_sent.open(d_path, std::ios::binary | std::ios::app);
        }
        d_sent
            .write(static_cast<const char*>(buffers[0]),
                   static_cast<std::streamsize>(count * sizeof(sample)))
            .flush();
        return static_cast<int>(count);
    }

    int readStream(SoapySDR::Stream* /*stream*/,
                   void* const* buffers,
                   size_t count,
                   int& /*flags*/,
                   long long& /*time*/,
                   long /*timeout*/) override
    {
        std::ifstream file(d_path, std::ios::binary);
        file.seekg(static_cast<std::streamoff>(d_received * sizeof(sample)));
        file.read(static_cast<char*>(buffers[0]),
                  static_cast<std::streamsize>(count * sizeof(sample)));
        const size_t got = file.gcount() / sizeof(sample);
        d_received += got;
        if (got == 0) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
            return SOAPY_SDR_TIMEOUT;
        }
        return static_cast<int>(got);
    }

private:
    std::string d_path;
    std::ofstream d_sent;
    size_t d_received = 0;
    double d_frequency = 0;
    double d_rate = 0;
    double d_gain = 0;
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs& args) { return { args }; }

SoapySDR::Device* make(const SoapySDR::Kwargs& args)
{
    return new loopback(args.count("path") != 0 ? args.at("path") : "loopback.iq");
}

const SoapySDR::Registry registration("gcd_loopback", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
