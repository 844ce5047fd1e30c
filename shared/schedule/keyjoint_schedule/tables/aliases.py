"""Other names for our columns. Of several headers for one column, the first listed counts."""

from collections.abc import Collection

from keyjoint.joint_types import CHECKS, DEFAULT_TYPE, FIXES, JOINT_TYPES
from keyjoint.joint_types.key.bending import BENDING_COLUMNS
from keyjoint.joint_types.key.columns import KEY_COLUMNS

# What Revit, Tekla and the analysis programs call them.
ALIASES = {
    "id": ("Mark", "Joint ID", "Joint Mark"),
    "guid": ("IfcGUID", "GlobalId", "IFC GlobalId"),
    "storey": ("Story", "Level", "Floor"),
    "load_case": ("Output Case", "Load Case/Combo", "Load Combination", "Combination"),
    "density_kg_m3": ("Density",),
    "compression_kn": ("Compression Force",),
    "shear_kn": ("Shear Force", "Vertical Shear"),
    "shear_horizontal_kn": ("Horizontal Shear",),
    "joint_type": ("Connection Type",),
    "top_bars": ("Top Reinforcement", "Top Rebar"),
    "bottom_bars": ("Bottom Reinforcement", "Bottom Rebar"),
    "plank_thickness_mm": ("Plank Depth", "Hollow Core Depth", "Hollow Core Thickness"),
    "web_mm": ("Web Thickness", "Web Width"),
    "cores": ("Number of Cores", "Core Count", "Voids"),
    "core_fill_mm": ("Core Fill Length", "Fill Length", "Filled Length"),
    "hanger_bars": ("Hangers",),
    "spalling_mpa": ("Spalling Stress",),
    "transmission_mm": ("Transmission Length", "Transfer Length"),
    "loops": ("U-Bars", "Loop Bars"),
    "loop_bend_mm": ("Bend Diameter", "Loop Bend Diameter", "Mandrel Diameter"),
    "loop_overlap_mm": ("Overlap",),
    "locking_bar": ("Lacer Bar", "Lock Bar"),
    "wall_length_mm": ("Pier Length",),
    "units": ("Number of Units", "Devices"),
    "declared_horizontal_kn": ("Declared Horizontal Shear",),
}

# A symbol may be something else, such as a volume or a quantity, so it needs a force's unit.
SYMBOLS = {"shear_kn": ("V_Ed", "V_Sd", "Vu", "V", "Q"), "shear_horizontal_kn": ("H_Ed",)}

# Ukrainian, then Russian, separated by semicolons.
_TRANSLATED = {
    "id": "Марка; Марка стику; Марка з'єднання; Стик; Позиція; Поз; Марка стыка; Марка соединения; Стык; Позиция",
    "storey": "Поверх; Рівень; Этаж; Уровень",
    "kind": "Тип стику; Вид стику; Тип стыка; Вид стыка",
    "detail": "Вузол; Узел",
    "member_end": "Кінець елемента; Кінець стрижня; Конец элемента; Конец стержня",
    "load_case": "Сполучення; Сполучення навантажень; Комбінація; Комбінація навантажень; Завантаження; "
    "Сочетание; Сочетание нагрузок; Комбинация; Комбинация нагрузок; Загружение",
    "section": "Переріз; Переріз шпонки; Форма; Форма шпонки; Форма перерізу; Сечение; Сечение шпонки; Форма сечения",
    "key_height_mm": "Висота шпонки; Діаметр шпонки; Высота шпонки; Диаметр шпонки",
    "key_width_mm": "Ширина шпонки",
    "key_depth_mm": "Глибина шпонки; Глубина шпонки",
    "face_angle_deg": "Кут нахилу грані; Кут грані; Кут нахилу; Угол наклона грани; Угол грани; Угол наклона",
    "seam_width_mm": "Ширина шва; Товщина шва; Толщина шва",
    "keys_across": "Кількість шпонок у ряду; Кількість шпонок в ряду; Шпонок у ряду; Кількість шпонок по ширині; "
    "Количество шпонок в ряду; Число шпонок в ряду; Шпонок в ряду; Количество шпонок по ширине",
    "keys_along": "Кількість шпонок по висоті; Кількість шпонок по довжині; Кількість рядів; Кількість рядів шпонок; "
    "Количество шпонок по высоте; Количество шпонок по длине; Число шпонок по высоте; Количество рядов; "
    "Количество рядов шпонок",
    "key_pitch_mm": "Крок шпонок; Шаг шпонок",
    "joint_length_mm": "Довжина стику; Довжина шва; Длина стыка; Длина шва",
    "joint_area_mm2": "Площа стику; Площадь стыка",
    "concrete": "Клас бетону; Клас бетону замонолічування; Бетон замонолічування; Бетон; Класс бетона; "
    "Класс бетона замоноличивания; Бетон замоноличивания",
    "fck_mpa": "Характеристична міцність бетону; Характеристическая прочность бетона",
    "concrete_factor": "Коефіцієнт умов роботи; Коэффициент условий работы",
    "fcd_mpa": "Розрахункова міцність бетону на стиск; Расчетное сопротивление бетона сжатию",
    "fctd_mpa": "Розрахункова міцність бетону на розтяг; Расчетное сопротивление бетона растяжению",
    "precast_concrete": "Клас бетону збірного елемента; Бетон збірного елемента; Класс бетона сборного элемента; "
    "Бетон сборного элемента",
    "aggregate": "Заповнювач; Вид бетону; Заполнитель; Вид бетона",
    "density_kg_m3": "Густина; Густина бетону; Щільність бетону; Плотность; Плотность бетона",
    "bars": "Арматура; Армування; Верхня арматура; Стрижні; Армирование; Верхняя арматура; Стержни",
    "bars_mm2": "Площа арматури; Площадь арматуры",
    "lower_bars": "Нижня арматура; Нижняя арматура",
    "lower_bars_mm2": "Площа нижньої арматури; Площадь нижней арматуры",
    "bar_level": "Рівень арматури; Уровень арматуры",
    "lower_bar_level": "Рівень нижньої арматури; Уровень нижней арматуры",
    "steel": "Клас арматури; Клас сталі; Сталь; Класс арматуры; Класс стали",
    "fyk_mpa": "Границя текучості; Межа текучості; Предел текучести",
    "fyd_mpa": "Розрахункова міцність арматури; Расчетное сопротивление арматуры",
    "bar_anchorage_mm": "Довжина анкерування; Анкерування; Длина анкеровки; Анкеровка",
    "bar_end": "Кінець арматури; Тип анкерування; Конец арматуры; Тип анкеровки",
    "cage": "Каркас; Тип каркаса",
    "joint_type": "Тип з'єднання; Тип соединения",
    "top_bars": "Верхня опорна арматура; Верхняя опорная арматура",
    "bottom_bars": "Нижня опорна арматура; Нижняя опорная арматура",
    "lever_arm_mm": "Плече; Плече внутрішньої пари; Плечо; Плечо внутренней пары",
    "plank_thickness_mm": "Товщина плити; Висота плити; Толщина плиты; Высота плиты",
    "plank_width_mm": "Ширина плити; Ширина плиты",
    "web_mm": "Товщина ребра; Товщина стінки; Толщина ребра; Толщина стенки",
    "cores": "Кількість порожнин; Кількість пустот; Количество пустот; Число пустот",
    "core_fill_mm": "Довжина заповнення; Глибина заповнення; Длина заполнения; Глубина заполнения",
    "hanger_bars": "Підвіски; Хомути; Подвески; Хомуты",
    "prestress_mpa": "Попереднє напруження; Предварительное напряжение; Преднапряжение",
    "support": "Спирання; Опирание",
    "loops": "Петлі; Петльові випуски; Петли; Петлевые выпуски",
    "loop_bend_mm": "Діаметр загину; Диаметр загиба",
    "loop_overlap_mm": "Напуск петель; Нахлест петель; Перехлест петель",
    "locking_bar": "Замковий стрижень; Замковый стержень",
    "wall_length_mm": "Довжина стіни; Длина стены",
    "product": "Виріб; Изделие",
    "units": "Кількість виробів; Количество изделий",
    "compression_kn": "Обтиск; Обтиснення; Сила обтиску; Зусилля обтиску; Стиск; Стискальна сила; Обжатие; "
    "Сила обжатия; Усилие обжатия; Сжатие; Сжимающая сила",
    "compression_level": "Рівень обтиску; Уровень обжатия",
    "shear_kn": "Поперечна сила; Зсувна сила; Зсувне зусилля; Зусилля зсуву; Зсув; Вертикальна поперечна сила; "
    "Поперечная сила; Сдвигающая сила; Сдвигающее усилие; Усилие сдвига; Сдвиг; Перерезывающая сила; "
    "Вертикальная поперечная сила",
    "shear_horizontal_kn": "Горизонтальна поперечна сила; Горизонтальна сила; Горизонтальний зсув; "
    "Горизонтальная поперечная сила; Горизонтальная сила; Горизонтальный сдвиг",
}
TRANSLATIONS = {name: tuple(headers.split("; ")) for name, headers in _TRANSLATED.items()}

_BENDING = {column.name for column in BENDING_COLUMNS}
_IMPLYING = {each.implied_by for each in JOINT_TYPES.values() if each.implied_by}
# The columns of all that is checked beside the keys.
BEYOND_KEYS = {column.name for each in JOINT_TYPES.values() for column in each.columns} - KEY_COLUMNS.keys()
# Files have long had columns of their own under names like these. Such a column is read if it fits ours. If it does
# not, it stays the user's own, with a caution, and never stops the job.
LENIENT_COLUMNS = (
    "detail", "member", "member_end", "key_pitch_mm", "joint_length_mm", "fck_mpa", "density_kg_m3", "fyk_mpa",
    "bar_anchorage_mm", "bar_end", "shear_from", "load_sum", "locked", "joint_type", "moment_knm",
    *sorted(BEYOND_KEYS),
)  # fmt: skip
# Likewise, a column under the name of one of these result fields is the user's own, unless the file has checked_as.
LENIENT_FIELDS = {
    *("checked_as", "keys_kn", "series_b1020_kn"),
    *(check.field for check in CHECKS.values()),
    *(field.name for each in JOINT_TYPES.values() for field in each.fields if field not in DEFAULT_TYPE.fields),
    *(name for name, fix in FIXES.items() if fix.column in BEYOND_KEYS),
}


def idle_columns(present: Collection[str]) -> set[str]:
    """Those that no row of a table with these columns would read. A header like one of them is the user's own."""
    if "joint_type" in present:
        return set()
    implied = {column.name for each in JOINT_TYPES.values() if each.implied_by in present for column in each.columns}
    return BEYOND_KEYS - implied - _IMPLYING - (_BENDING if "lever_arm_mm" in present else set())
