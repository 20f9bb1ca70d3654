// Headers in English, German, Spanish and Italian, and in the exports of InvenTree, Snipe-IT, Part-DB, Homebox
// and Odoo. Each is written as `headerKey` gives it: no capitals, accents, spaces or punctuation.

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/**
 * What a header says about its column.
 * - `spec`: a name of the OnTakt specification, or of our own export.
 * - `product`: a name, which Odoo writes as `[code] name`.
 * - `description`: a name for want of a better one.
 * - `code`: a number that may be of someone else's numbering, such as a shop's.
 * - `model`: a code that several items may share.
 */
export type Meaning = 'spec' | 'plain' | 'product' | 'description' | 'code' | 'model';

export type NamedField =
  'name' | 'part_number' | 'barcode' | 'item_id' | 'brand' | 'type' | 'notes' | 'price' | 'minimum';

const DESCRIPTIONS = `description desc itemdescription partdescription productdescription beschreibung
  artikelbeschreibung descripcion descrizione descrizionearticolo descripciondelproducto`;

/** An earlier group wins over a later one. */
export const HEADERS: Readonly<Record<NamedField, readonly (readonly [Meaning, string])[]>> = {
  name: [
    ['spec', 'name'],
    ['spec', 'itemname'],
    ['spec', 'item'],
    [
      'plain',
      `partname productname articlename componentname consumablename accessoryname bezeichnung benennung artikelname
      artikelbezeichnung produktname produktbezeichnung teilename nombre nombredelproducto nombredelarticulo denominacion nome
      nomeprodotto nomedelprodotto nomearticolo producttitle denominazione`,
    ],
    [
      'product',
      `product part article component sparepart displayname produkt artikel teil ersatzteil bauteil producto articulo
      pieza repuesto prodotto articolo ricambio componente`,
    ],
    ['description', DESCRIPTIONS],
  ],
  part_number: [
    ['spec', 'partnumber partno'],
    [
      'plain',
      `pn partnr partnum mpn manufacturerpn herstellernr mfrpn mfgpn mfrpartno mfgpartno mfrpartnumber mfgpartnumber manufacturerpartno
      manufacturerpartnumber manufacturerproductnumber teilenummer teilenr herstellernummer herstellerteilenummer
      numerodepieza numerodeparte nodepieza nodeparte numeroparte numerodiparte codiceproduttore`,
    ],
    ['model', 'modelnumber modelno modellnummer numerodemodelo numeromodello'],
    [
      'code',
      `ipn partipn internalpartnumber internalreference defaultcode sku itemnumber itemno itemcode partcode productcode
      productnumber articlenumber articleno stockcode stocknumber stockno artikelnummer artikelnr artnr sachnummer
      materialnummer catalognumber catno numerodearticulo numeroarticolo
      internereferenz referencia referenciainterna codigo codigodearticulo codice codicearticolo codart codiceprodotto
      riferimentointerno`,
    ],
    ['model', 'model modell modelo modello code'],
  ],
  barcode: [
    ['spec', 'barcode'],
    ['code', 'ean ean13 eancode upc upccode eanupc gtin strichcode codigodebarras codiceabarre'],
  ],
  item_id: [['spec', 'itemid']],
  brand: [
    ['spec', 'brand'],
    [
      'plain',
      'manufacturername manufacturer make maker mfr mfg hersteller marke marca fabricante produttore',
    ],
  ],
  type: [
    ['spec', 'type'],
    ['plain', 'categoryname category productcategory typ kategorie warengruppe tipo categoria'],
    ['plain', 'itemtype parttype producttype kind'],
  ],
  notes: [
    ['spec', 'notes'],
    [
      'plain',
      'note comment comments remark remarks notiz notizen bemerkung bemerkungen kommentar notas observaciones',
    ],
    ['plain', DESCRIPTIONS],
  ],
  price: [
    ['spec', 'price'],
    [
      'plain',
      `unitprice unitcost lastunitcost purchaseprice purchasecost cost priceeach preis einzelpreis stuckpreis
      einkaufspreis kosten precio preciounitario coste costo prezzo prezzounitario`,
    ],
    ['plain', 'minimumcost salesprice listprice verkaufspreis preciodeventa prezzodivendita'],
  ],
  minimum: [
    ['spec', 'minonhandqty'],
    [
      'plain',
      `minamount minamt reorderpoint reorderlevel safetystock mindestbestand mindestmenge meldebestand minbestand
      puntodepedido puntodiriordino`,
    ],
  ],
};

/** A header of the quantity is put together from words, as in `Current Qty on hand (pcs)`. */
export const QUANTITY_WORDS = {
  spec: wordSet('quantity qty'),
  stock:
    wordSet(`quantity quantities qty qnty quant numberinstock noinstock itemcount qoh soh stock instock totalinstock onhand qtyonhand inventory inventoried count counted
    menge anzahl anz bestand lagerbestand istbestand lagermenge stuckzahl vorrat gezahlt gezahlte zahlmenge auflager
    cantidad cant existencia existencias inventario recuento conteo contada quantita qta giacenza scorta scorte conteggio contata`),
  /** Often something else, such as money, or the stock less what is reserved. */
  weak: wordSet(`amount left numberofunits noofunits available avail remaining balance verfugbar verfugbare verbleibend disponible disponibles restante
    disponibile disponibili disponibilita rimanenza`),
  units: wordSet('pcs pc pieces piece units ea each stk stuck uds unidades piezas pz pezzi'),
  total: wordSet('total gesamt totale'),
  minimum: wordSet('min minimum minimal minimo minima mindest'),
  /** These leave the meaning as it is. So do numbers, such as a year. */
  neutral:
    wordSet(`in on of at as level current actual physical new now today aktuell aktuelle aktueller ist neu vorhanden vorratige
    closing store en de a la mano nueva real di attuale nuova magazzino almacen
    jan feb mar apr may jun jul aug sep sept oct nov dec january february march april june july august september
    october november december mai okt dez ene abr ago dic gen mag giu lug set ott`),
  /** With one of these it is another figure than the stock. */
  other:
    wordSet(`order ordered ordering onorder backorder backordered reorder incoming outgoing reserved allocated unallocated
    required needed need requested missing sold shipped received issued consumed forecast forecasted planned target max maximum
    diff difference variance change delta old previous prev last per value price cost date items variant external
    bestellt bestellte bestellung reserviert reservierte soll bedarf differenz alt wert preis pro datum
    pedido pedida pedidos reservada reservado maximo maxima diferencia anterior valor precio por fecha
    ordine ordinata ordinato riservata impegnata massimo massima differenza precedente valore prezzo data
    eur usd gbp chf symbol`),
};
