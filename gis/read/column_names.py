"""The names that people give their columns, in the languages that we know."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

_BRACKETED = re.compile(r"[(\[{【〔<].*")
_WORD = re.compile(r"[a-z]+|[^\W\d_a-z]+")


def _plain(name: object) -> str:
    """A name without regard to case, width or accents."""
    letters = unicodedata.normalize("NFKD", str(name))
    return unicodedata.normalize("NFC", "".join(each for each in letters if not unicodedata.combining(each))).casefold()


def _names(text: str) -> frozenset[str]:
    return frozenset(_plain(text).split())


# Pairs of names for x and y. Degrees come first, since they need no CRS; last come words that also mean a size.
AXES = (
    (
        _names("lon lng long longitude longitud längengrad 经度 經度 东经"),
        _names("lat latitude latitud breitengrad 纬度 緯度 北纬"),
    ),
    (
        _names(
            "lon lng long longitude longitudine longitudinea laengengrad lengtegraad längdgrad længdegrad lengdegrad "
            "pituusaste hosszúság boylam долгота довгота długośćgeograficzna długośćgeo zeměpisnádélka zemepisnádĺžka "
            "geographischelänge geografischelänge geogrlänge γεωγραφικόμήκος 経度 東経 東經 경도"
        ),
        _names(
            "lat latitude latitudine latitudinea breitengrad breedtegraad breddgrad breddegrad leveysaste szélesség "
            "enlem широта szerokośćgeograficzna szerokośćgeo zeměpisnášířka zemepisnášírka geographischebreite "
            "geografischebreite geogrbreite γεωγραφικόπλάτος 緯度 北緯 위도"
        ),
    ),
    (
        _names(
            "x easting east rechtswert ostwert xcoord coordx pointx 横坐标 橫坐標 橫座標 东坐标 x坐标 坐标x x座標 x좌표"
        ),
        _names(
            "y northing north hochwert nordwert ycoord coordy pointy 纵坐标 縱坐標 縱座標 北坐标 y坐标 坐标y "
            "y座標 y좌표"
        ),
    ),
    (_names("länge laenge lengte długość dłgeogr délka dĺžka"), _names("breite breedte szerokość szergeogr šířka")),
)
LONGITUDE, LATITUDE = (AXES[0][axis] | AXES[1][axis] | AXES[2][axis] for axis in (0, 1))
POSITION = _names(
    "wkt geometry geom thegeom shape point coordinates coordinate coords coord location position gps geo geopoint "
    "geolocation latlon latlng latlong lonlat lnglat longlat xy koordinaten standort coordonnées coordenadas "
    "coördinaten współrzędne souřadnice координаты 坐标 坐標 座標 经纬度 經緯度 緯度経度 位置 좌표 위경도"
)
DEMAND = _names(
    "demand demands orderquantity orderqty bedarf nachfrage bestellmenge liefermenge demande demanda domanda vraag "
    "popyt zapotrzebowanie poptávka efterfrågan talep спрос потребность 需求 需求量 需求数量 需求數量 订货量 訂貨量 "
    "订货数量 訂貨數量 订单量 訂單量 订购量 訂購量 要货量 配送量 送货量 送貨量 "
    "需要 需要量 注文数 注文量 수요 수요량 주문량"
)
AMOUNT = DEMAND | _names(
    "quantity qty amount weight volume load units pieces pcs boxes cartons cases crates pallets parcels packages kg "
    "tonnes litres liters menge anzahl gewicht volumen stück kisten paletten quantité qté poids colis cantidad peso "
    "cajas bultos quantidade caixas quantità colli aantal hoeveelheid ilość waga množství hmotnost antal vikt miktar "
    "количество вес объем 数量 數量 重量 体积 體積 件数 件數 箱数 箱數 条数 销量 銷量 货量 貨量 個数 수량 중량 무게"
)
_OWNERS = _names(
    "customer client shop store retailer outlet 客户 客戶 零售户 门店 門店 門市 商户 店铺 顧客 店舗 고객 매장"
)
_CODES = _names("id no number code 编号 編號 编码 編碼 代码 代號 番号 コード 번호 코드")
_OWN_IDS = _names(" ".join(owner + code for owner in _OWNERS for code in _CODES)) | _names(
    "kundennummer kundennr kdnr codeclient numéroclient idclient idcliente códigocliente codicecliente klantnummer"
)
# Beside one of the above, these may only count the rows.
_OTHER_IDS = _names("编号 編號 许可证号")
# Numbers that count nothing to deliver.
NO_AMOUNT = (
    _OWN_IDS
    | _OTHER_IDS
    | _names(
        "id fid no nr num number nummer code key ref index row seq sequence route tour region zone "
        "district day week "
        "month year date time hour hours minutes min service priority phone tel mobile fax zip postcode postal plz cp "
        "cap housenumber floor level z ele elevation altitude height area visits tessellate extrude visibility "
        "draworder paperspace 序号 序號 编码 代码 电话 電話 手机 邮编 线路 路线 顺序 日期 时间 時間 番号 번호"
    )
)
UNITS = _names(
    "kg kgs g t lb lbs l m3 cbm pcs pc pieces units box boxes carton cartons cases pallets stk st "
    "crates parcels packages bottles items kilos kilograms ton tons tonnes litres liters "
    "公斤 千克 斤 吨 噸 升 件 箱 条 條 个 個 包 袋 桶 瓶 개 박스"
)


@lru_cache(4096)
def bare(name: str) -> str:
    """A name's letters and digits, without what follows in brackets: Demand (kg) gives demand."""
    text = _plain(name[:200]).strip()
    return re.sub(r"[\W_]", "", _BRACKETED.sub("", text) or text)


@lru_cache(4096)
def words(name: str) -> tuple[str, ...]:
    """A name's words, also where only a capital parts them, as in gpsLon."""
    return tuple(_WORD.findall(_plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]))))


def mentions(name: str, usual: frozenset[str]) -> bool:
    """Whether one of the usual names is among a name's words. East Asian names have no spaces to go by."""
    if bare(name) in usual or not usual.isdisjoint(words(name)):
        return True
    joined = "".join(words(name))
    return not name.isascii() and any(each in joined for each in usual if max(each) > "\u3000")


def column_named(names: Sequence[str], usual: frozenset[str]) -> int | None:
    """The one column that has a usual name. Of two such as “Baidu lng” and “GPS lng”, neither is taken on trust."""
    exact = [index for index, name in enumerate(names) if bare(name) in usual]
    loose = [index for index, name in enumerate(names) if mentions(name, usual)]
    return exact[0] if len(exact) == 1 else loose[0] if len(loose) == 1 else None


def demand_names(names: Iterable[str]) -> list[str]:
    """The names that plainly mean the demand, with or without a unit: demand_kg, 需求量（箱）, Demand in boxes."""
    endings = {"", *UNITS, *(f"{word}{unit}" for unit in UNITS for word in ("in", "en"))}
    return [
        name
        for name in names
        if any(bare(name).startswith(usual) and bare(name)[len(usual) :] in endings for usual in DEMAND)
    ]


def id_name(names: Sequence[str]) -> str | None:
    """The name that plainly means a retailer's id, if one alone does."""
    for usual in (("id",), _OWN_IDS, _OTHER_IDS):
        if found := [name for name in names if bare(name) in usual]:
            return found[0] if len(found) == 1 else None
    return None
