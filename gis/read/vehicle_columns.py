"""The columns of the table of vehicles, under the names that people give them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .column_names import bare
from .table import folded

_NAMES = {
    "name": "name type vehicle vehicletype vehiclename typename van truck fahrzeug fahrzeugtyp typ véhicule vehículo "
    "tipo nom nombre 名称 名稱 车型 車型 车辆 車輛 类型 類型 车辆类型 车辆名称 车型名称",
    "driver": "driver drivername fahrer chauffeur conductor motorista autista 司机 司機 驾驶员 駕駛員 司机姓名 送货员",
    "count": "count number quantity qty vehicles numberofvehicles howmany anzahl cantidad quantité "
    "数量 數量 辆数 輛數 台数 车辆数 車輛數 车辆数量",
    "capacity": "capacity payload maxload load cap kapazität nutzlast capacité capacidad capacidade capacità "
    "容量 载重 載重 载重量 載重量 载量 装载量 裝載量 运力 核定载重 额定载重 车辆容量",
    "fixed_cost": "fixedcost fixedcosts fixed daycost dailycost costperday vehiclecost fixkosten coûtfixe costefijo "
    "固定成本 固定费用 固定費用 出车费 出车成本",
    "km_cost": "kmcost costperkm costkm perkm priceperkm kmprice kmkosten kostenprokm coûtkm costekm "
    "每公里成本 每公里费用 每公里費用 公里成本 每千米成本 里程成本",
    "hour_cost": "hourcost costperhour costhour perhour hourlycost hourlyrate priceperhour stundensatz coûthoraire "
    "每小时成本 每小時成本 每小时费用 小时成本 时薪",
    "depot": "depot base warehouse homedepot lager dépôt depósito almacén 仓库 倉庫 车场 車場 配送中心 所属仓库",
    "shift": "shift shiftlength shifthours maxhours workinghours schicht turno "
    "班次时长 班次 工时 工時 工作时长 最长工时",
    "max_stops": "maxstops moststops stops maximumstops maxstopps 最多站点 最多站点数 最多站数 最大站点数 站点上限",
    "max_km": "maxkm mostkm maximumkm maxkmperday maxkmaday mostkmaday maxdailykm kmlimit "
    "最多公里 最多公里数 每日最多公里 最大里程 每日最大里程 里程上限",
    "trips": "trips maxtrips mosttrips tripsperday touren fahrten viajes 趟数 趟數 趟次 最多趟数 车次",
    "skills": "skills skill equipment features ausstattung compétences 技能 能力 设备 設備 资质",
    "start_time": "starttime shiftstart earlieststart availablefrom departuretime startzeit schichtbeginn "
    "arbeitsbeginn 开始时间 出发时间 最早出发 上班时间",
    "end_time": "endtime shiftend latestend availableuntil finishtime endzeit schichtende arbeitsende "
    "结束时间 最晚结束 下班时间",
    "days": "days workingdays workdays tage arbeitstage 工作日 出勤日",
    "start": "start startplace startlocation startsat startort 起点 出发地",
    "preloaded": "preloaded loaded vorgeladen 已装货 预装 预先装货",
    "end": "end endplace endlocation endsat ende 终点 收车地",
    "available": "available availability verfügbar 可用 是否可用",
}
_MEANING = {bare(name): column for column, names in _NAMES.items() for name in names.split()}
# Any of these marks the header. A row of the table may well begin with Van.
HEADER = tuple(
    name for name, column in _MEANING.items() if column not in ("name", "start", "end", "days") or name == "name"
)
# Where the table has no name for its rows, these serve.
_PLATES = {"plate", "numberplate", "licenseplate", "registration", "kennzeichen", "车牌", "车牌号", "車牌", "id"}
_REMARKS = re.compile("fid|no|nr|notes?|remarks?|comments?|phone|序号|编号|备注|備註|电话")


def meanings(fields: Sequence[str]) -> dict[str, tuple[str, str]]:
    """For each field that we know, its column and the unit or load after its name: kg in capacity_kg or 载重（kg）."""
    found = {field: meaning for field in fields if (meaning := _meaning(field))}
    names = [field for field, (column, _) in found.items() if column == "name"]
    for field in sorted(names, key=lambda field: bare(field) != "name")[1:]:
        del found[field]
    plates = [field for field in fields if bare(field) in _PLATES]
    return found if names or not plates else {**found, plates[0]: ("name", "")}


def plate_field(fields: Sequence[str]) -> str | None:
    """The column of number plates. An id may well be a type's."""
    return next((field for field in fields if bare(field) in _PLATES - {"id"}), None)


def is_a_remark(field: str) -> bool:
    """Whether a column is plainly not meant for the plan."""
    return bare(field) in _PLATES or bool(_REMARKS.fullmatch(bare(field)))


def _meaning(field: str) -> tuple[str, str] | None:
    text = folded(field)
    if bare(text) in _MEANING:
        bracketed = re.search(r"[(\[【](.*?)[)\]】]", text)
        return _MEANING[bare(text)], bracketed[1].strip() if bracketed else ""
    for parting in re.finditer(r"[\s_:/-]+", text):
        column = _MEANING.get(bare(text[: parting.start()]))
        if column in ("capacity", "shift"):
            return column, text[parting.end() :].removeprefix("in ")
    return None
