#include "beast/clock_calls.hpp"

namespace menagerie::beast {
namespace {

enum class ClockCall : std::int8_t { ZoneHours, ZoneMinutes, Second, Minute, Hour, Day, Month, Year, Week, Weekday };

constexpr int kMinutesPerHour = 60;

std::tm universalTime(std::time_t time) {
    std::tm parts{};
    gmtime_r(&time, &parts);
    return parts;
}

/// Compares only the times of day, so it is a day off while the two dates differ. Programs depend on that.
int zoneOffsetInMinutes(std::time_t now) {
    std::tm local{};
    localtime_r(&now, &local);
    const std::tm universal = universalTime(now);
    return (local.tm_hour - universal.tm_hour) * kMinutesPerHour + local.tm_min - universal.tm_min;
}

/// BEAST's own week, which counts from the day of the month and is no calendar week.
int week(const std::tm& today) {
    std::tm newYear{};
    newYear.tm_year = today.tm_year;
    newYear.tm_mday = 1;
    return (today.tm_mday - 1 + universalTime(std::mktime(&newYear)).tm_wday) / 7 + 1;
}

}  // namespace

std::optional<std::int32_t> clockCall(std::int8_t minor, std::time_t now) {
    switch (static_cast<ClockCall>(minor)) {
        case ClockCall::ZoneHours: {
            const int offset = zoneOffsetInMinutes(now);
            return offset / kMinutesPerHour - (offset % kMinutesPerHour < 0 ? 1 : 0);
        }
        case ClockCall::ZoneMinutes: return zoneOffsetInMinutes(now) % kMinutesPerHour;
        case ClockCall::Second: return universalTime(now).tm_sec;
        case ClockCall::Minute: return universalTime(now).tm_min;
        case ClockCall::Hour: return universalTime(now).tm_hour;
        case ClockCall::Day: return universalTime(now).tm_mday;
        case ClockCall::Month: return universalTime(now).tm_mon;
        case ClockCall::Year: return universalTime(now).tm_year;
        case ClockCall::Week: return week(universalTime(now));
        case ClockCall::Weekday: return universalTime(now).tm_wday;
    }
    return std::nullopt;
}

}  // namespace menagerie::beast
