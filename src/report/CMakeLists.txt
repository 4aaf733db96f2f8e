cavum_module(report USES document PUBLIC Qt6::Gui PRIVATE Qt6::Svg)
