"""Two days of synthetic orders, for the manual's pictures."""

import csv

import numpy as np

_WORDS = {
    "en": (
        ("Customer No", "Name", "Address", "Longitude", "Latitude", "Demand"),
        ("Corner", "Park", "Station", "Bridge", "Market", "Hill", "Lake"),
        (" Shop", " Grocer", " Kiosk", " Deli", " Store"),
        ("{} Mill Road", "{} Canal Street", "{} North Lane"),
    ),
    "zh": (
        ("客户编号", "客户名称", "地址", "经度", "纬度", "需求量"),
        ("街角", "公园", "站前", "桥头", "市场", "山前", "湖畔"),
        ("商店", "超市", "便利店", "副食店", "烟酒行"),
        ("示例路{}号", "运河街{}号", "北巷{}号"),
    ),
}
DAYS = {"en": ("monday.csv", "tuesday.csv"), "zh": ("周一订单.csv", "周二订单.csv")}


def write_orders(folder, language):
    """On the second day six shops have gone, nine are new, and one has moved."""
    header, firsts, kinds, streets = _WORDS[language]
    generator = np.random.default_rng(3)
    places = (117.02, 36.665) + generator.normal(size=(130, 2)) * (0.022, 0.017)
    for name, numbers in zip(DAYS[language], (range(1, 121), range(7, 130))):
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            table = csv.writer(file)
            table.writerow(header)
            for k in numbers:
                shop = firsts[k % 7] + kinds[k % 5], streets[k % 3].format(k * 7 % 190)
                table.writerow((f"C{k:03d}", *shop, *places[k].round(6), generator.integers(10, 60)))
        places[50] += 0.003
