// A SoapySDR driver with no hardware and no network, for the tests.
//
// It receives the samples of FOLDER/received.cf32 and then nothing. What it is given to send goes
// to FOLDER/sent.cf32, and each setting and write is a line of FOLDER/log.
// Device arguments: folder=FOLDER, and has=WORDS with any of the words in FileRadio::has.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Errors.h>
#include <SoapySDR/Modules.hpp>
#include <SoapySDR/Registry.hpp>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <mutex>
#include <stdexcept>

namespace
{

using SoapySDR::Kwargs;
using SoapySDR::Stream;
using Names = std::vector<std::string>;
constexpr size_t sample_bytes = 8, mtu = 1000;

class FileRadio : public SoapySDR::Device
{
public:
    explicit FileRadio(const Kwargs& args)
        : features_(args.count("has") ? args.at("has") : ""),
          received_(args.at("folder") + "/received.cf32", std::ios::binary),
          sent_(args.at("folder") + "/sent.cf32", std::ios::binary),
          log_(args.at("folder") + "/log")
    {
        note("radio", "modules", SoapySDR::listModules().size());
    }

    size_t getNumChannels(int) const override { return 1; }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return {{1e5, 2e7}}; }
    SoapySDR::Range getGainRange(int, size_t) const override { return {0, 60}; }
    void setSampleRate(int way, size_t, double rate) override { note(side(way), "rate", rate); }
    void setGain(int way, size_t, double gain) override { note(side(way), "gain", gain); }
    void setFrequency(int way, size_t, double frequency, const Kwargs&) override
    {
        note(side(way), "frequency", frequency);
    }
    void setBandwidth(int way, size_t, double width) override
    {
        if (has("filter") && width <= 0)
            throw std::runtime_error("the filter has no such bandwidth");
        note(side(way), "bandwidth", width);
    }

    Names listAntennas(int way, size_t) const override
    {
        if (!has("antennas"))
            return {};
        return way == SOAPY_SDR_RX ? Names{"TX/RX", "RX2"} : Names{"BAND1", "BAND2"};
    }
    std::string getAntenna(int way, size_t) const override
    {
        return has("preset") ? listAntennas(way, 0).back() : "";
    }
    void setAntenna(int way, size_t, const std::string& name) override
    {
        note(side(way), "antenna", name);
    }

    // gr-soapy throws when it is asked to turn on one of these that the radio lacks.
    bool hasGainMode(int, size_t) const override { return has("agc"); }
    bool hasDCOffsetMode(int, size_t) const override { return has("dc_mode"); }
    bool hasDCOffset(int, size_t) const override { return has("dc_offset"); }
    bool hasIQBalance(int, size_t) const override { return has("iq_balance"); }
    bool hasFrequencyCorrection(int, size_t) const override { return has("correction"); }
    void setGainMode(int way, size_t, bool on) override { note(side(way), "agc", on); }
    void setDCOffsetMode(int way, size_t, bool on) override { note(side(way), "dc_mode", on); }

    Stream* setupStream(int, const std::string&, const std::vector<size_t>&, const Kwargs&) override
    {
        return reinterpret_cast<Stream*>(this);
    }
    size_t getStreamMTU(Stream*) const override { return mtu; }

    int readStream(Stream*, void* const* buffers, size_t most, int& flags, long long&,
                   long) override
    {
        flags = 0;
        received_.read(static_cast<char*>(buffers[0]), std::min(most, mtu) * sample_bytes);
        if (received_.gcount() > 0)
            return received_.gcount() / sample_bytes;
        usleep(10000);
        return SOAPY_SDR_TIMEOUT;
    }

    int writeStream(Stream*, const void* const* buffers, size_t offered, int& flags, long long,
                    long) override
    {
        const size_t count = std::min(offered, mtu);
        const bool ends = count == offered && (flags & SOAPY_SDR_END_BURST);
        note("tx", ends ? "end" : "write", written_ += count);
        sent_.write(static_cast<const char*>(buffers[0]), count * sample_bytes).flush();
        return count;
    }

private:
    // antennas, preset (it has chosen one), filter, agc, dc_mode, dc_offset, iq_balance, correction
    bool has(const char* word) const { return features_.find(word) != std::string::npos; }
    static const char* side(int way) { return way == SOAPY_SDR_RX ? "rx" : "tx"; }

    template <typename Value>
    void note(const char* part, const char* name, const Value& value)
    {
        const std::lock_guard<std::mutex> lock(logging_);
        log_ << part << '_' << name << ' ' << value << std::endl;
    }

    std::string features_;
    std::ifstream received_;
    std::ofstream sent_, log_;
    std::mutex logging_;
    size_t written_ = 0;
};

const SoapySDR::Registry entry(
    "file_radio", [](const Kwargs& args) { return SoapySDR::KwargsList{args}; },
    [](const Kwargs& args) -> SoapySDR::Device* { return new FileRadio(args); },
    SOAPY_SDR_ABI_VERSION);

} // namespace
