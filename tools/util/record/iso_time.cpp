#include "tools/util/record/iso_time.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "transport/base/text.hpp"

namespace shortwave::util {
namespace {

namespace chrono = std::chrono;

class Scanner {
public:
    explicit Scanner(std::string_view text) : rest_(text) {}

    [[nodiscard]] bool atEnd() const { return rest_.empty(); }
    [[nodiscard]] bool atDigit() const { return !atEnd() && rest_.front() >= '0' && rest_.front() <= '9'; }
    [[nodiscard]] bool failed() const { return failed_; }

    bool skip(std::string_view anyOf) {
        const bool there = !atEnd() && anyOf.find(rest_.front()) != std::string_view::npos;
        rest_.remove_prefix(there ? 1 : 0);
        return there;
    }

    int number(std::size_t digits, unsigned most) {
        const auto value = rest_.size() >= digits ? parseUnsigned(rest_.substr(0, digits)) : std::nullopt;
        failed_ = failed_ || !value || *value > most;
        rest_.remove_prefix(std::min(digits, rest_.size()));
        return static_cast<int>(value.value_or(0));
    }

    Duration fraction() {
        Duration sum = number(1, 9) * 100ms;
        for (Duration place = 10ms; atDigit(); place /= 10) sum += number(1, 9) * place;
        return sum;
    }

    // Ahead of UTC. Nothing for local time.
    std::optional<chrono::minutes> zone() {
        if (skip("Zz")) return 0min;
        const bool behind = skip("-");
        if (!behind && !skip("+")) return std::nullopt;
        chrono::minutes offset = number(2, 14) * 1h;
        if (skip(":") || atDigit()) offset += number(2, 59) * 1min;
        return behind ? -offset : offset;
    }

private:
    std::string_view rest_;
    bool failed_ = false;
};

}  // namespace

std::optional<Duration> parseIsoTime(std::string_view text) {
    Scanner in(trim(text));
    std::tm fields{};
    // A count of nanoseconds ends in 2262.
    const int year = in.number(4, 2200);
    in.skip("-");
    const int month = in.number(2, 12);
    in.skip("-");
    fields.tm_mday = in.number(2, 31);
    if (!in.skip("Tt ")) return std::nullopt;
    fields.tm_hour = in.number(2, 23);
    in.skip(":");
    fields.tm_min = in.number(2, 59);
    const bool hasSeconds = in.skip(":") || in.atDigit();
    fields.tm_sec = hasSeconds ? in.number(2, 59) : 0;
    const Duration fraction = hasSeconds && in.skip(".,") ? in.fraction() : Duration{};
    in.skip(" ");
    const auto zone = in.zone();
    const auto date = chrono::year(year) / month / fields.tm_mday;
    if (in.failed() || !in.atEnd() || !date.ok() || year < 1971) return std::nullopt;
    if (zone)
        return chrono::sys_days(date).time_since_epoch() + fields.tm_hour * 1h + fields.tm_min * 1min +
               fields.tm_sec * 1s + fraction - *zone;
    fields.tm_year = year - 1900;
    fields.tm_mon = month - 1;
    fields.tm_isdst = -1;
    return chrono::seconds(std::mktime(&fields)) + fraction;
}

std::string formatIsoTime(Duration time) {
    const auto days = chrono::floor<chrono::days>(time);
    const chrono::year_month_day date{chrono::sys_days(days)};
    const Duration ofDay = time - days;
    return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:09}Z", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), ofDay / 1h,
                       ofDay % 1h / 1min, ofDay % 1min / 1s, (ofDay % 1s).count());
}

}  // namespace shortwave::util
