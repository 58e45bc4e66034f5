/* The twin of yazoo_host.c, for Lua 5.4 and LuaJIT. */
#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>

static int add(lua_State* lua) {
    lua_pushnumber(lua, luaL_checknumber(lua, 1) + luaL_checknumber(lua, 2));
    return 1;
}

int main(int argc, char** argv) {
    lua_State* lua = luaL_newstate();
    luaL_openlibs(lua);
    lua_register(lua, "defined", add);
    int status = luaL_dostring(lua, argc > 2 ? argv[2] : "function f(a, b) return a + b end return 0");
    double total = lua_tonumber(lua, -1);
    for (long count = argc > 2 ? 0 : atol(argv[1]); count > 0 && status == 0; count--) {
        lua_getglobal(lua, "f");
        lua_pushnumber(lua, total);
        lua_pushnumber(lua, 1);
        status = lua_pcall(lua, 2, 1, 0);
        total = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    printf("%.0f\n", total);
    lua_close(lua);
    return status;
}
