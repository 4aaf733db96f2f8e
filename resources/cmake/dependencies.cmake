find_package(Qt6 6.4 REQUIRED COMPONENTS Core Gui Widgets OpenGLWidgets Svg)
# VTK's own Qt modules are left out: Debian builds them on Qt 5.
find_package(VTK 9.1 REQUIRED COMPONENTS
  CommonCore CommonDataModel FiltersCore IOGeometry IOPLY IOXML
  InteractionStyle RenderingCore RenderingOpenGL2 RenderingUI)
find_package(Eigen3 3.4 REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(nanoflann REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)
find_package(pugixml REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(uchardet REQUIRED IMPORTED_TARGET uchardet)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(xlsxwriter REQUIRED IMPORTED_TARGET xlsxwriter)
find_package(Boost REQUIRED) # Boost.Math, which is headers only
find_library(DCMTK_DATA dcmdata REQUIRED)
find_library(DCMTK_LOG oflog REQUIRED)
find_library(DCMTK_STD ofstd REQUIRED)
