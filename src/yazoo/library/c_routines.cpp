#include <array>

#include "yazoo/foreign/linker.hpp"
#include "yazoo/interp/hosting.hpp"
#include "yazoo/library/library_call.hpp"

namespace menagerie::yazoo {
namespace {

foreign::Linker& linkerOf(const LibraryCall& call) { return static_cast<foreign::Linker&>(*call.environment.routines); }

Value declareExternal(LibraryCall& call) {
    return Value::ofElement(makeNativeFunction(call.machine, linkerOf(call).declare(call.name(0), call.string(1))));
}

Value loadPlugin(LibraryCall& call) {
    linkerOf(call).loadPlugin(call.name(0));
    return Value::ofVoid();
}

constexpr auto kCRoutineEntries = std::to_array<LibraryEntry>({
    {"extern(library, prototype)",
     "The C function of a shared library, as in cbrt :: extern(\"libm.so.6\", \"double cbrt(double)\").",
     declareExternal, 2, 2},
    {"load_plugin(file)", "Adds the routines of a shared library to those that call() can run.", loadPlugin, 1, 1},
});

}  // namespace

LibraryEntries cRoutineEntries() { return kCRoutineEntries; }

}  // namespace menagerie::yazoo
