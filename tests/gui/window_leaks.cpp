#ifdef CAVUM_SANITIZED
// Once Mesa's driver is unloaded, what its globals point to would count as leaked.
extern "C" int dlclose(void* /*library*/) noexcept { return 0; }
#endif
