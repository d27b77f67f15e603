BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0012');
CREATE TABLE api_keys (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	role TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	created_by TEXT NOT NULL, 
	revoked_at DATETIME, 
	revoked_by TEXT, 
	CONSTRAINT pk_api_keys PRIMARY KEY (id), 
	CONSTRAINT uq_api_keys_name UNIQUE (name), 
	CONSTRAINT uq_api_keys_digest UNIQUE (digest)
);
INSERT INTO "api_keys" VALUES(1,'admin','admin','b949bed9ddcdf3fb8bb285b855376f0e2f8050aa5fa32e81288615d908816afb','2026-12-24 21:22:45.521199','operator',NULL,NULL);
INSERT INTO "api_keys" VALUES(2,'viewer','viewer','52e1ad1645b1ded94d9f230a1305d94111e3f0283c8158b83eda45edc35597c5','2026-12-24 21:22:45.554472','admin','2026-12-24 21:22:45.556776','admin');
INSERT INTO "api_keys" VALUES(3,'planner','planner','ae08c8da7d02ba0dca6cb33240704b3d0c4e4589cb79da2a719399c85f468aba','2026-12-24 21:22:45.555124','admin',NULL,NULL);
INSERT INTO "api_keys" VALUES(4,'mes','mes','bfca3962e54d6faeae7f230bc36a0e85d441239a4d6161a0d255b59cc76a68c4','2026-12-24 21:22:45.555573','admin',NULL,NULL);
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('e5b74a63-3766-47c5-b449-bf664d7be0bd','1',1798147366000,1798147366000,'taktline');
CREATE TABLE dbos_migrations (version INTEGER NOT NULL PRIMARY KEY);
INSERT INTO "dbos_migrations" VALUES(142);
CREATE TABLE deliveries (
	id INTEGER NOT NULL, 
	webhook_id INTEGER NOT NULL, 
	event_id INTEGER NOT NULL, 
	state TEXT NOT NULL, 
	queued_at DATETIME NOT NULL, 
	due_at DATETIME, 
	tries INTEGER NOT NULL, 
	CONSTRAINT pk_deliveries PRIMARY KEY (id), 
	CONSTRAINT uq_deliveries_webhook_id_event_id UNIQUE (webhook_id, event_id), 
	CONSTRAINT fk_deliveries_webhook_id FOREIGN KEY(webhook_id) REFERENCES webhooks (id), 
	CONSTRAINT fk_deliveries_event_id FOREIGN KEY(event_id) REFERENCES events (id)
);
INSERT INTO "deliveries" VALUES(1,1,13,'delivered','2026-12-24 21:22:46.397465',NULL,2);
INSERT INTO "deliveries" VALUES(2,1,15,'delivered','2026-12-24 21:22:47.400552',NULL,1);
INSERT INTO "deliveries" VALUES(3,1,18,'delivered','2026-12-24 21:22:47.774317',NULL,1);
INSERT INTO "deliveries" VALUES(4,1,19,'delivered','2026-12-24 21:22:47.782411',NULL,1);
INSERT INTO "deliveries" VALUES(5,1,21,'delivered','2026-12-24 21:22:47.954618',NULL,1);
INSERT INTO "deliveries" VALUES(6,1,23,'delivered','2026-12-24 21:22:48.084328',NULL,1);
INSERT INTO "deliveries" VALUES(7,1,24,'delivered','2026-12-24 21:22:48.122820',NULL,1);
INSERT INTO "deliveries" VALUES(8,1,29,'delivered','2026-12-24 21:22:48.729556',NULL,1);
INSERT INTO "deliveries" VALUES(9,1,31,'pending','2026-12-24 21:22:49.292315','2026-12-24 21:22:49.292317',0);
INSERT INTO "deliveries" VALUES(10,2,31,'failed','2026-12-24 21:22:49.292319',NULL,0);
CREATE TABLE delivery_attempts (
	id INTEGER NOT NULL, 
	delivery_id INTEGER NOT NULL, 
	at DATETIME NOT NULL, 
	status INTEGER, 
	error TEXT, 
	CONSTRAINT pk_delivery_attempts PRIMARY KEY (id), 
	CONSTRAINT fk_delivery_attempts_delivery_id FOREIGN KEY(delivery_id) REFERENCES deliveries (id)
);
INSERT INTO "delivery_attempts" VALUES(1,1,'2026-12-24 21:22:46.743930',503,'the receiver did not accept it');
INSERT INTO "delivery_attempts" VALUES(2,2,'2026-12-24 21:22:47.534550',204,NULL);
INSERT INTO "delivery_attempts" VALUES(3,1,'2026-12-24 21:22:47.796302',204,NULL);
INSERT INTO "delivery_attempts" VALUES(4,3,'2026-12-24 21:22:47.801821',204,NULL);
INSERT INTO "delivery_attempts" VALUES(5,4,'2026-12-24 21:22:47.806548',204,NULL);
INSERT INTO "delivery_attempts" VALUES(6,5,'2026-12-24 21:22:48.034555',204,NULL);
INSERT INTO "delivery_attempts" VALUES(7,6,'2026-12-24 21:22:48.309216',204,NULL);
INSERT INTO "delivery_attempts" VALUES(8,7,'2026-12-24 21:22:48.326603',204,NULL);
INSERT INTO "delivery_attempts" VALUES(9,8,'2026-12-24 21:22:48.798935',204,NULL);
CREATE TABLE demand_items (
	demand_id INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	model TEXT NOT NULL, 
	quantity INTEGER NOT NULL, 
	order_id TEXT, 
	priority INTEGER NOT NULL, 
	due DATETIME, earliest DATETIME, options JSON, 
	CONSTRAINT pk_demand_items PRIMARY KEY (demand_id, position), 
	CONSTRAINT fk_demand_items_demand_id FOREIGN KEY(demand_id) REFERENCES demands (id) ON DELETE CASCADE
);
INSERT INTO "demand_items" VALUES(2,1,'basic',2,NULL,0,NULL,NULL,NULL);
INSERT INTO "demand_items" VALUES(1,1,'basic',4,'SO-1',0,NULL,NULL,'{}');
INSERT INTO "demand_items" VALUES(1,2,'Größe 2',3,'SO-2',2,'2027-03-01 11:00:00.000000',NULL,'{}');
CREATE TABLE demands (
	id INTEGER NOT NULL, 
	line_id INTEGER NOT NULL, 
	date DATE NOT NULL, 
	shift TEXT NOT NULL, 
	saved_at DATETIME NOT NULL, 
	saved_by TEXT NOT NULL, 
	CONSTRAINT pk_demands PRIMARY KEY (id), 
	CONSTRAINT uq_demands_line_id_date_shift UNIQUE (line_id, date, shift), 
	CONSTRAINT fk_demands_line_id FOREIGN KEY(line_id) REFERENCES lines (id)
);
INSERT INTO "demands" VALUES(1,1,'2027-03-01','day','2026-12-24 21:22:47.566972','admin');
INSERT INTO "demands" VALUES(2,1,'2027-03-02','day','2026-12-24 21:22:45.721379','admin');
CREATE TABLE "durable_object_state" (
    "application_name" TEXT NOT NULL,
    "object_name" TEXT NOT NULL,
    "object_id" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "serialization" TEXT,
    "updated_at" INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY ("application_name", "object_name", "object_id", "key")
);
CREATE TABLE event_voids (
	line_id INTEGER NOT NULL, 
	event_id TEXT NOT NULL, 
	voided_id TEXT NOT NULL, 
	received_at DATETIME NOT NULL, 
	received_from TEXT NOT NULL, 
	CONSTRAINT pk_event_voids PRIMARY KEY (line_id, event_id), 
	CONSTRAINT fk_event_voids_line_id FOREIGN KEY(line_id) REFERENCES lines (id)
);
INSERT INTO "event_voids" VALUES(1,'void','wrong','2026-12-24 21:22:47.547347','admin');
CREATE TABLE events (
	id INTEGER NOT NULL, 
	position BIGINT, 
	uid TEXT NOT NULL, 
	at DATETIME NOT NULL, 
	actor TEXT NOT NULL, 
	type TEXT NOT NULL, 
	line TEXT, 
	data JSON NOT NULL, 
	CONSTRAINT pk_events PRIMARY KEY (id), 
	CONSTRAINT uq_events_position UNIQUE (position)
);
INSERT INTO "events" VALUES(1,1,'evt_cf893c9938c149248a9204f1c1cabe7a','2026-12-24 21:22:45.522544','operator','key.created',NULL,'{"name": "admin", "role": "admin"}');
INSERT INTO "events" VALUES(2,2,'evt_d70997f4daac40208b9cca55603ec400','2026-12-24 21:22:45.598025','admin','product.saved',NULL,'{"product": "camera", "revision": 1}');
INSERT INTO "events" VALUES(3,3,'evt_a06fc280f54140b39cb06e529d5e5bbb','2026-12-24 21:22:45.613438','admin','product.saved',NULL,'{"product": "camera", "revision": 2}');
INSERT INTO "events" VALUES(4,4,'evt_4b867c7d16984377890f6d410a936cec','2026-12-24 21:22:45.625647','admin','product.saved',NULL,'{"product": "old", "revision": 1}');
INSERT INTO "events" VALUES(5,5,'evt_d8a5248400c74962b7d37df65dfe5152','2026-12-24 21:22:45.677384','admin','line.saved','L1','{"changed": ["product", "stations", "copies", "calendar", "rules", "sequencing"]}');
INSERT INTO "events" VALUES(6,6,'evt_7c0b1135c7de423296b1b908ed75b58d','2026-12-24 21:22:45.691891','admin','line.saved','old','{"changed": ["product", "stations", "cycle_time", "copies", "calendar", "rules", "sequencing"]}');
INSERT INTO "events" VALUES(7,7,'evt_04ef1b9a52dd4c7498ad1c4c8b22fa91','2026-12-24 21:22:45.708826','admin','demand.saved','L1','{"date": "2027-03-01", "shift": "day", "units": 8}');
INSERT INTO "events" VALUES(8,8,'evt_cfd6ae07171846a89ad646820770a4b5','2026-12-24 21:22:45.722986','admin','demand.saved','L1','{"date": "2027-03-02", "shift": "day", "units": 2}');
INSERT INTO "events" VALUES(9,9,'evt_8da02fb56e5744929cc818e990345c33','2026-12-24 21:22:45.787355','admin','webhook.added',NULL,'{"webhook": 1}');
INSERT INTO "events" VALUES(10,10,'evt_90ebfeb70ea041bbad090be0f4343ec1','2026-12-24 21:22:45.997882','admin','job.cancelled','L1','{"job": "a333a4978ff144e68ee7384def814a96"}');
INSERT INTO "events" VALUES(11,11,'evt_7957800487d74c439968a8a03eb97517','2026-12-24 21:22:46.021982','admin','line.archived','old','{}');
INSERT INTO "events" VALUES(12,12,'evt_1621f89eb8ea4a0a8d4003d78bab6cc1','2026-12-24 21:22:46.031701','admin','product.archived',NULL,'{"product": "old"}');
INSERT INTO "events" VALUES(13,13,'evt_53be6c07995346338a946c5a27fd972e','2026-12-24 21:22:46.395084','admin','job.failed','old','{"job": "dc23399228bd45a28dda1d73649177d6", "reason": "line ''old'' is archived: restore it first"}');
INSERT INTO "events" VALUES(14,14,'evt_733612a979264385af78f5af0c2828f4','2026-12-24 21:22:47.378015','admin','plan.created','L1','{"version": 1, "date": "2027-03-01", "shift": "day", "origin": "solved"}');
INSERT INTO "events" VALUES(15,15,'evt_ae81a42877a1436a871c4a122b2c263a','2026-12-24 21:22:47.399175','admin','plan.released','L1','{"version": 1, "date": "2027-03-01", "shift": "day", "supersedes": null, "forced": false}');
INSERT INTO "events" VALUES(16,16,'evt_2a9294c980d54e508297a450fc791533','2026-12-24 21:22:47.568432','admin','demand.saved','L1','{"date": "2027-03-01", "shift": "day", "units": 7}');
INSERT INTO "events" VALUES(17,17,'evt_b7d1df92b32b467b98bb5e94485c3ddf','2026-12-24 21:22:47.760954','admin','plan.created','L1','{"version": 2, "date": "2027-03-01", "shift": "day", "origin": "kept"}');
INSERT INTO "events" VALUES(18,18,'evt_6ea01c9124a34a1691abda6868c7c969','2026-12-24 21:22:47.772658','admin','plan.superseded','L1','{"version": 1, "date": "2027-03-01", "shift": "day", "superseded_by": 2}');
INSERT INTO "events" VALUES(19,19,'evt_c066ffd84e8f41b69b3c3cc5e15a99ac','2026-12-24 21:22:47.780920','admin','plan.released','L1','{"version": 2, "date": "2027-03-01", "shift": "day", "supersedes": 1, "forced": false}');
INSERT INTO "events" VALUES(20,20,'evt_bbfd1298407a480cb75bf987af94beea','2026-12-24 21:22:47.932821','admin','plan.created','L1','{"version": 3, "date": "2027-03-02", "shift": "day", "origin": "kept"}');
INSERT INTO "events" VALUES(21,21,'evt_aa64815a3b49422b88d5eec0754cf417','2026-12-24 21:22:47.952957','admin','plan.released','L1','{"version": 3, "date": "2027-03-02", "shift": "day", "supersedes": null, "forced": false}');
INSERT INTO "events" VALUES(22,22,'evt_d493e7b71875408dbb1d01a0122a7f38','2026-12-24 21:22:48.073675','admin','plan.created','L1','{"version": 4, "date": "2027-03-04", "shift": "day", "origin": "kept"}');
INSERT INTO "events" VALUES(23,23,'evt_225053339109419ba1fddb31dbab1f17','2026-12-24 21:22:48.083381','admin','plan.released','L1','{"version": 4, "date": "2027-03-04", "shift": "day", "supersedes": null, "forced": false}');
INSERT INTO "events" VALUES(24,24,'evt_a31cb703950b46b385dee3f6690f0d01','2026-12-24 21:22:48.120517','admin','plan.withdrawn','L1','{"version": 4, "date": "2027-03-04", "shift": "day"}');
INSERT INTO "events" VALUES(25,25,'evt_dd12ea483a2b49abbfc4bd293d00d06b','2026-12-24 21:22:48.240673','admin','plan.created','L1','{"version": 5, "date": "2027-03-05", "shift": "day", "origin": "solved"}');
INSERT INTO "events" VALUES(26,26,'evt_1dad2a87f80f4436828268a1b3b2cbe9','2026-12-24 21:22:48.302879','admin','plan.created','L1','{"version": 6, "date": "2027-03-05", "shift": "day", "origin": "edited"}');
INSERT INTO "events" VALUES(27,27,'evt_f266b6adf71543019664d06a2bf0bb79','2026-12-24 21:22:48.544657','admin','orders.saved','L1','{"count": 2, "orders": ["B-1", "B-2"], "dropped": 0}');
INSERT INTO "events" VALUES(28,28,'evt_0da15ffab64c42fbbecb725a0f1f89be','2026-12-24 21:22:48.707393','admin','plan.created','L1','{"version": 7, "date": "2027-03-10", "shift": "day", "origin": "kept"}');
INSERT INTO "events" VALUES(29,29,'evt_4c4a2d343e0348068f60a4942c30bec6','2026-12-24 21:22:48.727654','admin','plan.released','L1','{"version": 7, "date": "2027-03-10", "shift": "day", "supersedes": null, "forced": false}');
INSERT INTO "events" VALUES(30,30,'evt_83b54aa0c0a14a8097bd19e75c7e164f','2026-12-24 21:22:49.263902','admin','webhook.added',NULL,'{"webhook": 2}');
INSERT INTO "events" VALUES(31,31,'evt_254090a559424bb9a6ba35d114438cff','2026-12-24 21:22:49.288723','admin','plan.released','L1','{"version": 6, "date": "2027-03-05", "shift": "day", "supersedes": null, "forced": false}');
INSERT INTO "events" VALUES(32,32,'evt_375c3b2951d34ba2958fb700a5b2170c','2026-12-24 21:22:49.307766','admin','webhook.disabled',NULL,'{"webhook": 2}');
CREATE TABLE "external_objects" (
    "object_key" TEXT NOT NULL,
    "store_id" TEXT NOT NULL,
    "workflow_uuid" TEXT NOT NULL,
    "created_at" INTEGER NOT NULL,
    PRIMARY KEY ("store_id", "object_key")
);
CREATE TABLE idempotency_keys (
	caller TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	fingerprint TEXT NOT NULL, 
	status INTEGER NOT NULL, 
	headers JSON NOT NULL, 
	body BLOB NOT NULL, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT pk_idempotency_keys PRIMARY KEY (caller, "key")
);
INSERT INTO "idempotency_keys" VALUES('admin','friday','5b7557deebb8d20ad66a3d46c906b43047504736d5cc2e1717f12fccc092ef73',200,'{"content-length": "4280", "content-type": "application/json"}',X'7B226C696E65223A224C31222C2276657273696F6E223A362C227374617465223A2272656C6561736564222C2264617465223A22323032372D30332D3035222C227368696674223A22646179222C22737461747573223A226665617369626C65222C226F626A656374697665223A226379636C655F74696D65222C2262657374223A302E39352C226C6F7765725F626F756E64223A6E756C6C2C22676170223A6E756C6C2C22736D6F6F7468696E675F737461747573223A6E756C6C2C226F726967696E223A22656469746564222C22736F6C76655F7365636F6E6473223A302E303033322C226D6574686F64223A2274776F2D7374616765222C226261736973223A227765696768746564222C2274696D655F756E6974223A226D696E222C2264656D616E64223A7B226261736963223A312C224772C3B6C39F652032223A317D2C22616C7465726E617469766573223A5B5D2C2277697468696E223A6E756C6C2C22746F6C6572616E6365223A6E756C6C2C226D617267696E73223A5B7B226D6F64656C223A226261736963222C227368617265223A35302E302C226D61785F7368617265223A3130302E302C2272697365223A35302E302C2273746174696F6E223A6E756C6C2C226C696D6974223A3233362E357D2C7B226D6F64656C223A224772C3B6C39F652032222C227368617265223A35302E302C226D61785F7368617265223A3130302E302C2272697365223A35302E302C2273746174696F6E223A6E756C6C2C226C696D6974223A3233362E357D5D2C226D6F766573223A5B7B227461736B223A2234222C22736F75726365223A2246726F6E74222C22746172676574223A224261636B227D5D2C22726561736F6E223A6E756C6C2C227761726E696E6773223A5B22746865206C696D6974206F662032206F6E20617265612063616E206E657665722062696E643A2074686520746F74616C20697320312E35225D2C227368617065223A227374726169676874222C227469655F627265616B223A6E756C6C2C226379636C655F74696D65223A302E39352C226F70657261746F7273223A322C2273746174696F6E73223A5B7B226E756D626572223A312C22636F6465223A2246726F6E74222C227461736B73223A5B2231225D2C226C6F6164223A302E342C227574696C69736174696F6E223A34322E3130353236333135382C227373616C223A302E3237352C226D6F64656C5F6C6F616473223A7B226261736963223A302E312C224772C3B6C39F652032223A302E377D2C22636F70696573223A312C226D616368696E6573223A5B5D2C226F70657261746F7273223A5B7B22636F6465223A2246726F6E74222C227461736B73223A5B2231225D2C226C6F6164223A302E347D5D2C2273686966745F74696D65223A302E387D2C7B226E756D626572223A322C22636F6465223A224261636B222C227461736B73223A5B2232222C2233222C2234225D2C226C6F6164223A302E39352C227574696C69736174696F6E223A3130302E302C227373616C223A302E3237352C226D6F64656C5F6C6F616473223A7B226261736963223A312E302C224772C3B6C39F652032223A302E397D2C22636F70696573223A312C226D616368696E6573223A5B5D2C226F70657261746F7273223A5B7B22636F6465223A224261636B222C227461736B73223A5B2232222C2233222C2234225D2C226C6F6164223A302E39357D5D2C2273686966745F74696D65223A312E397D5D2C226D616368696E6573223A7B7D2C226D657472696373223A7B227373616C223A302E35352C226C696E655F656666696369656E6379223A37312E3035323633313537392C2262616C616E63655F64656C6179223A32382E3934373336383432312C22736D6F6F74686E6573735F696E646578223A302E35352C22736D6F6F74686E6573735F726D73223A302E33383839303837332C226D6164223A302E3237352C2273797374656D5F6C6F7373223A6E756C6C2C2272656C617465646E657373223A302E3636363636363636372C22666C65786962696C6974795F726174696F223A302E3333333333333333332C22666C65786962696C6974795F726174696F5F646972656374223A302E352C22626F74746C656E65636B5F646576696174696F6E223A302E30352C226C6576656C5F646576696174696F6E223A302E352C22776F726B5F6F7665726C6F6164223A302E302C2276696F6C6174696F6E73223A302C226C617465223A302C226C6174656E657373223A302E302C22657863657373223A302C226368616E67656F76657273223A302C226368616E67656F7665725F636F756E74223A302C226368616E67656F7665725F74696D65223A302E302C22736F66745F657863657373223A302C2277616974696E67223A302E302C2266696E6973685F74696D65223A322E38357D2C2273657175656E6365223A5B226261736963222C224772C3B6C39F652032225D2C2273657175656E63655F737461747573223A226F7074696D616C222C2273657175656E63655F6D6574686F64223A22626F74746C656E65636B222C2273657175656E63655F70726F766564223A5B2276696F6C6174696F6E73222C226C6576656C5F72756C65222C22626F74746C656E65636B5F646576696174696F6E222C22776F726B5F6F7665726C6F6164225D2C226C6F745F73697A65223A322C2270616365223A302E39352C22626F74746C656E65636B73223A5B224261636B225D2C2277696E646F7773223A7B2246726F6E74223A312E31342C224261636B223A312E31347D2C2273746174696F6E5F6F7665726C6F616473223A7B2246726F6E74223A302E302C224261636B223A302E307D2C2273657175656E63655F76696F6C6174696F6E73223A5B5D2C226F75746C6F6F6B223A7B227472616E73706F7274223A226D6F76696E67222C226F6E5F6F7665726C6F6164223A2268656C70222C2262756666657273223A7B7D2C22766172696174696F6E223A6E756C6C2C2266696E6973685F74696D65223A322E38352C2273686966745F656E64223A3437332E302C2266696E6973685F703530223A6E756C6C2C2266696E6973685F703935223A6E756C6C2C226368616E6365223A6E756C6C2C226368616E63655F696E74657276616C223A6E756C6C2C2272756E73223A6E756C6C2C2273656564223A6E756C6C2C22686973746F6772616D223A6E756C6C2C226D65616E5F6F7665726C6F6164223A6E756C6C2C2273746174696F6E73223A5B7B2273746174696F6E223A2246726F6E74222C22776F726B696E67223A302E3238303730322C22626C6F636B6564223A302E302C2273746172766564223A302E3731393239382C22686F6C64735F7570223A302E307D2C7B2273746174696F6E223A224261636B222C22776F726B696E67223A302E3636363636372C22626C6F636B6564223A302E302C2273746172766564223A302E3333333333332C22686F6C64735F7570223A302E307D5D2C22736C6F776573745F70616365223A7B2270616365223A3233362E352C22776F726B5F6F7665726C6F6164223A302E307D2C226275666665725F616476696365223A5B5D2C2269665F73746F70706564223A7B2266696E6973685F74696D65223A322E38352C226C617465725F6279223A302E302C22756E6974735F6F766572223A307D7D2C226D6978223A7B226261736963223A312C224772C3B6C39F652032223A317D2C2263617272696564223A5B5D2C22626F6F6B6564223A5B5D2C226C61756E63686573223A6E756C6C2C226C6174655F6F7264657273223A5B5D2C22756E706C616365645F6F7264657273223A5B5D2C227761697473223A5B5D2C226C61756E63685F636F6E646974696F6E73223A5B5D2C22756E697473223A322C226F7264657273223A5B5D2C2274616B74223A3233362E352C22706C616E6E65645F7374617274223A22323032372D30332D30355430353A30303A30305A222C22706C616E6E65645F656E64223A22323032372D30332D30355430353A30323A35315A222C22666974223A7B2266697473223A747275652C22776F726B696E675F74696D65223A3437332E302C2274696D655F6E6565646564223A312E392C2274696D655F776974685F66696C6C223A322E38352C2274696D655F746F5F7370617265223A3437312E312C2274696D655F6C656674223A6E756C6C2C22756E6974735F6F766572223A302C226F76657274696D65223A302E302C2273746174696F6E735F6E6565646564223A6E756C6C2C226F70657261746F72735F6E6565646564223A6E756C6C7D2C226B657074223A6E756C6C2C2262617365645F6F6E223A352C226F7074696F6E73223A7B226261736973223A227765696768746564222C2274696D655F6C696D6974223A302E372C2274687265616473223A317D2C2270726F64756374223A2263616D657261222C227265766973696F6E223A322C2273657474696E6773223A7B2270726F64756374223A2263616D657261222C2273746174696F6E73223A5B7B226E756D626572223A312C22636F6465223A2246726F6E74227D2C7B226E756D626572223A322C22636F6465223A224261636B227D5D2C226379636C655F74696D65223A6E756C6C2C226F70657261746F7273223A6E756C6C2C22706172616C6C656C223A6E756C6C2C22636F70696573223A7B7D2C227368617065223A6E756C6C2C2263726577223A6E756C6C2C227472616E73706F7274223A6E756C6C2C226F6E5F6F7665726C6F6164223A6E756C6C2C2262756666657273223A6E756C6C2C22766172696174696F6E223A6E756C6C2C2272756E73223A6E756C6C2C2263616C656E646172223A7B2274696D655F7A6F6E65223A224575726F70652F4265726C696E222C22736869667473223A5B7B227374617274223A2230363A3030222C22656E64223A2231343A3030222C226E616D65223A22646179222C22627265616B73223A5B7B227374617274223A2230363A3033222C22656E64223A2230363A3130227D5D2C2264617973223A6E756C6C7D5D2C22776F726B696E675F64617973223A5B226D6F6E222C22747565222C22776564222C22746875222C22667269222C22736174222C2273756E225D2C22657863657074696F6E73223A5B7B2264617465223A22323032372D30332D3033222C22736869667473223A5B5D2C226E6F7465223A22436C6F736564227D5D2C22617661696C6162696C697479223A312E307D2C2272756C6573223A7B226669786564223A7B2231223A2246726F6E74227D2C226C696D697473223A7B2261726561223A322E307D7D2C2273657175656E63696E67223A7B2273657175656E6365223A22626F74746C656E65636B222C2273706163696E67223A7B227A6F6F6D223A22322F33227D2C22736F66745F73706163696E67223A7B7D2C226368616E67656F76657273223A7B7D2C226372697465726961223A5B226C617465222C22657863657373222C226368616E67656F76657273222C22736F66745F657863657373225D2C2262617463686573223A7B7D2C2266726F6E74223A5B5D2C2277696E646F77223A2231323025222C2277696E646F7773223A7B7D2C22626F74746C656E65636B5F746F6C6572616E6365223A223225227D7D2C2270726F6772616D5F76657273696F6E223A22302E312E30222C226E6F7465223A22222C22637265617465645F6174223A22323032362D31322D32345432313A32323A34382E3330313630345A222C22637265617465645F6279223A2261646D696E222C2272656C65617365645F6174223A22323032362D31322D32345432313A32323A34392E3238343930315A222C2272656C65617365645F6279223A2261646D696E222C22656E6465645F6174223A6E756C6C7D','2026-12-24 21:22:49.291309');
CREATE TABLE jobs (
	id TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	line TEXT NOT NULL, 
	request JSON NOT NULL, 
	queue TEXT NOT NULL, 
	state TEXT NOT NULL, 
	progress JSON, 
	stop_asked BOOLEAN NOT NULL, 
	worker TEXT, 
	attempts INTEGER NOT NULL, 
	versions JSON NOT NULL, 
	result JSON, 
	problem JSON, 
	request_id TEXT NOT NULL, 
	created_by TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	started_at DATETIME, 
	ended_at DATETIME, 
	CONSTRAINT pk_jobs PRIMARY KEY (id)
);
INSERT INTO "jobs" VALUES('a333a4978ff144e68ee7384def814a96','plan','L1','{"time_limit": 1.0, "threads": 1, "date": "2027-03-01"}','short','cancelled',NULL,0,NULL,0,'[]',NULL,'{"type": "about:blank", "title": "Conflict", "status": 409, "detail": "the job was cancelled by admin", "errors": []}','6159b7ad924b4a6a','admin','2026-12-24 21:22:45.810945',NULL,'2026-12-24 21:22:45.996973');
INSERT INTO "jobs" VALUES('dc23399228bd45a28dda1d73649177d6','plan','old','{"time_limit": 1.0, "threads": 1, "date": "2027-03-01", "demand": {"A": 1}}','short','failed',NULL,0,'worker-6e6142573824',1,'[]',NULL,'{"type": "about:blank", "title": "Conflict", "status": 409, "detail": "line ''old'' is archived: restore it first", "errors": []}','0f271f1c80f74b9b','admin','2026-12-24 21:22:46.013517','2026-12-24 21:22:46.383254','2026-12-24 21:22:46.394626');
INSERT INTO "jobs" VALUES('06b5e3ec094f413dacea55fd29bcf920','plan','L1','{"alternatives": 2, "time_limit": 1.0, "threads": 1, "date": "2027-03-01", "note": "The first plan", "release": true}','short','done','{"stage": "sequencing", "objective": "work_overload", "best": 0.69, "lower_bound": null}',0,'worker-6e6142573824',1,'[1]',NULL,NULL,'9ebd2e83ede24b0f','admin','2026-12-24 21:22:46.090863','2026-12-24 21:22:46.544231','2026-12-24 21:22:47.399726');
INSERT INTO "jobs" VALUES('fff25e45b7df493f9ec8cc8bf9c732c9','plan','L1','{"frozen": 1, "time_limit": 1.0, "threads": 1, "date": "2027-03-01", "release": true}','short','done','{"stage": "sequencing", "objective": "work_overload", "best": 0.56, "lower_bound": null}',0,'worker-6e6142573824',1,'[2]',NULL,NULL,'fa058cd8b2fc4a57','admin','2026-12-24 21:22:47.597228','2026-12-24 21:22:47.735519','2026-12-24 21:22:47.781649');
INSERT INTO "jobs" VALUES('b5f85a654ac043079c46f5131961adb3','plan','L1','{"carry": true, "time_limit": 1.0, "threads": 1, "date": "2027-03-02", "release": true}','short','done',NULL,0,'worker-6e6142573824',1,'[3]',NULL,NULL,'13244242ec994ef3','admin','2026-12-24 21:22:47.872489','2026-12-24 21:22:47.886023','2026-12-24 21:22:47.953598');
INSERT INTO "jobs" VALUES('a18a1835a99048878bfaf8ce05169c78','plan','L1','{"time_limit": 1.0, "threads": 1, "date": "2027-03-04", "demand": {"basic": 1}, "pace": "takt", "release": true}','short','done','{"stage": "sequencing", "objective": "work_overload", "best": 0.0, "lower_bound": null}',0,'worker-6e6142573824',1,'[4]',NULL,NULL,'67335f3739c54952','admin','2026-12-24 21:22:48.013040','2026-12-24 21:22:48.042936','2026-12-24 21:22:48.083769');
INSERT INTO "jobs" VALUES('c2a843affd6643d68e4382d51ad46bba','plan','L1','{"time_limit": 1.0, "threads": 1, "date": "2027-03-05", "demand": {"basic": 1, "Gr\u00f6\u00dfe 2": 1}, "rebalance": true}','short','done','{"stage": "sequencing", "objective": "work_overload", "best": 0.14, "lower_bound": null}',0,'worker-6e6142573824',1,'[5]',NULL,NULL,'6fdcbe1cec934d7f','admin','2026-12-24 21:22:48.139593','2026-12-24 21:22:48.203454','2026-12-24 21:22:48.240476');
INSERT INTO "jobs" VALUES('970c8d24754d46d699e14251283b9502','trade-off','L1','{"time_limit": 1.0, "version": 5}','short','done','{"stage": "balancing", "objective": "cycle_time", "best": null, "lower_bound": null}',0,'worker-6e6142573824',1,'[]','{"today": {"status": "feasible", "objective": "cycle_time", "best": 0.8, "lower_bound": null, "gap": null, "smoothing_status": null, "origin": "kept", "solve_seconds": 0.0006, "method": "two-stage", "basis": "weighted", "time_unit": "min", "demand": {"basic": 1, "Gr\u00f6\u00dfe 2": 1}, "alternatives": [], "within": null, "tolerance": null, "margins": [{"model": "basic", "share": 50.0, "max_share": 100.0, "rise": 50.0, "station": null, "limit": 0.8}, {"model": "Gr\u00f6\u00dfe 2", "share": 50.0, "max_share": 50.0, "rise": 0.0, "station": "Front", "limit": 0.8}], "moves": null, "reason": null, "warnings": [], "shape": "straight", "tie_break": null, "cycle_time": 0.8, "operators": 2, "stations": [{"number": 1, "code": "Front", "tasks": ["1", "4"], "load": 0.8, "utilisation": 100.0, "ssal": 0.175, "model_loads": {"basic": 0.5, "Gr\u00f6\u00dfe 2": 1.1}, "copies": 1, "machines": [], "operators": [{"code": "Front", "tasks": ["1", "4"], "load": 0.8}]}, {"number": 2, "code": "Back", "tasks": ["2", "3"], "load": 0.55, "utilisation": 68.75, "ssal": 0.175, "model_loads": {"basic": 0.6, "Gr\u00f6\u00dfe 2": 0.5}, "copies": 1, "machines": [], "operators": [{"code": "Back", "tasks": ["2", "3"], "load": 0.55}]}], "machines": {}, "metrics": {"ssal": 0.35, "line_efficiency": 84.375, "balance_delay": 15.625, "smoothness_index": 0.25, "smoothness_rms": 0.176776695, "mad": 0.125, "system_loss": null, "relatedness": 1.0, "flexibility_ratio": 0.333333333, "flexibility_ratio_direct": 0.5}, "violations": []}, "steps": [{"max_moves": 0, "status": "optimal", "cycle_time": 0.8, "lower_bound": 0.8, "gap": 0.0, "moves": [], "shape": "straight", "operators": 2, "stations": [{"number": 1, "code": "Front", "tasks": ["1", "4"], "load": 0.8, "utilisation": 100.0, "ssal": 0.175, "model_loads": {"basic": 0.5, "Gr\u00f6\u00dfe 2": 1.1}, "copies": 1, "machines": [], "operators": [{"code": "Front", "tasks": ["1", "4"], "load": 0.8}]}, {"number": 2, "code": "Back", "tasks": ["2", "3"], "load": 0.55, "utilisation": 68.75, "ssal": 0.175, "model_loads": {"basic": 0.6, "Gr\u00f6\u00dfe 2": 0.5}, "copies": 1, "machines": [], "operators": [{"code": "Back", "tasks": ["2", "3"], "load": 0.55}]}], "metrics": {"ssal": 0.35, "line_efficiency": 84.375, "balance_delay": 15.625, "smoothness_index": 0.25, "smoothness_rms": 0.176776695, "mad": 0.125, "system_loss": null, "relatedness": 1.0, "flexibility_ratio": 0.333333333, "flexibility_ratio_direct": 0.5}}], "unconstrained": {"status": "optimal", "cycle_time": 0.8, "lower_bound": 0.8, "reason": null}, "time_unit": "min", "solve_seconds": 0.0039}',NULL,'8ca37b9cec914ad0','admin','2026-12-24 21:22:48.323387','2026-12-24 21:22:48.354140','2026-12-24 21:22:48.380639');
INSERT INTO "jobs" VALUES('4cae965fc20b45669ede019d790462cc','plan','L1','{"stations": 2, "cycle_time": 0.2, "date": "2027-03-05", "demand": {"basic": 1}}','short','done',NULL,0,'worker-6e6142573824',1,'[]',NULL,'{"type": "about:blank", "title": "Unprocessable Entity", "status": 422, "detail": "task 3 (0.6 min), task 4 (0.4 min) cannot fit the cycle time of 0.2 min. With one operator a station the line makes at most 100 units an hour. Up to 3 copies of a station (--parallel 3) would reach this cycle time", "errors": []}','0e88d1977b7f4d86','admin','2026-12-24 21:22:48.409229','2026-12-24 21:22:48.503416','2026-12-24 21:22:48.513382');
INSERT INTO "jobs" VALUES('c4862dff4b714053a6253fd3cd933b8c','plan','L1','{"changeovers": {"colour": "30s"}, "time_limit": 1.0, "threads": 1, "date": "2027-03-10", "from_orders": true, "release": true}','short','done',NULL,0,'worker-6e6142573824',1,'[7]','{"late_orders": [{"order": "B-2", "due": "2027-03-01T00:00:00Z", "end": "2027-03-10T05:01:12Z", "late_seconds": 795672.0, "overtime_seconds": null}], "unplaced_orders": [], "unchanged": [], "warnings": []}',NULL,'8d4726ab2ed34143','admin','2026-12-24 21:22:48.565805','2026-12-24 21:22:48.664620','2026-12-24 21:22:48.728378');
INSERT INTO "jobs" VALUES('60f3e0304f4443a4bd84a3ef5a0b3cae','plan','L1','{"time_limit": 1.0, "threads": 1, "date": "2027-03-08", "demand": {"basic": 2}}','short','running',NULL,0,'worker-1',1,'[]',NULL,NULL,'be2556ba3edf46de','admin','2026-12-24 21:22:49.323702','2026-12-24 21:22:49.344492',NULL);
INSERT INTO "jobs" VALUES('10a5137c117d4b09938c8cc2b3638c28','plan','L1','{"time_limit": 1.0, "threads": 1, "date": "2027-03-09", "demand": {"basic": 2}}','short','queued',NULL,0,NULL,0,'[]',NULL,NULL,'1b7f5c63cc8042fd','admin','2026-12-24 21:22:49.339677',NULL,NULL);
CREATE TABLE layout_stations (
	layout_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	code TEXT NOT NULL, copies INTEGER DEFAULT '1' NOT NULL, 
	CONSTRAINT pk_layout_stations PRIMARY KEY (layout_id, number), 
	CONSTRAINT fk_layout_stations_layout_id FOREIGN KEY(layout_id) REFERENCES layouts (id)
);
INSERT INTO "layout_stations" VALUES(1,1,'Front',1);
INSERT INTO "layout_stations" VALUES(1,2,'Back',1);
INSERT INTO "layout_stations" VALUES(2,1,'Front',1);
INSERT INTO "layout_stations" VALUES(2,2,'Back',1);
CREATE TABLE layout_tasks (
	layout_id INTEGER NOT NULL, 
	task TEXT NOT NULL, 
	station INTEGER NOT NULL, 
	position INTEGER NOT NULL, seat INTEGER DEFAULT '0' NOT NULL, back BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT pk_layout_tasks PRIMARY KEY (layout_id, task), 
	CONSTRAINT fk_layout_tasks_layout_id_station FOREIGN KEY(layout_id, station) REFERENCES layout_stations (layout_id, number)
);
INSERT INTO "layout_tasks" VALUES(1,'1',1,1,0,0);
INSERT INTO "layout_tasks" VALUES(1,'4',1,2,0,0);
INSERT INTO "layout_tasks" VALUES(1,'2',2,1,0,0);
INSERT INTO "layout_tasks" VALUES(1,'3',2,2,0,0);
INSERT INTO "layout_tasks" VALUES(2,'1',1,1,0,0);
INSERT INTO "layout_tasks" VALUES(2,'2',2,1,0,0);
INSERT INTO "layout_tasks" VALUES(2,'3',2,2,0,0);
INSERT INTO "layout_tasks" VALUES(2,'4',2,3,0,0);
CREATE TABLE layouts (
	id INTEGER NOT NULL, 
	line_id INTEGER NOT NULL, 
	digest TEXT NOT NULL, shaped_as TEXT, 
	CONSTRAINT pk_layouts PRIMARY KEY (id), 
	CONSTRAINT uq_layouts_line_id_digest UNIQUE (line_id, digest), 
	CONSTRAINT fk_layouts_line_id FOREIGN KEY(line_id) REFERENCES lines (id)
);
INSERT INTO "layouts" VALUES(1,1,'530bf7b143c18b3bda6636b55051efb422486cfdba1da5d64b374547fa20bd59',NULL);
INSERT INTO "layouts" VALUES(2,1,'2f2a1f10b00171db4639c13fd7972c13879c5af7c6ad95c08bffebba7449dd7e',NULL);
CREATE TABLE lines (
	id INTEGER NOT NULL, 
	code TEXT NOT NULL, 
	product_id INTEGER NOT NULL, 
	cycle_micros BIGINT, 
	calendar JSON NOT NULL, 
	rules JSON NOT NULL, 
	sequencing JSON NOT NULL, 
	archived_at DATETIME, operators INTEGER, parallel INTEGER, copies JSON, shape TEXT, crew INTEGER, name TEXT, 
	CONSTRAINT pk_lines PRIMARY KEY (id), 
	CONSTRAINT uq_lines_code UNIQUE (code), 
	CONSTRAINT fk_lines_product_id FOREIGN KEY(product_id) REFERENCES products (id)
);
INSERT INTO "lines" VALUES(1,'L1',1,NULL,'{"time_zone": "Europe/Berlin", "shifts": [{"start": "06:00", "end": "14:00", "name": "day", "breaks": [{"start": "06:03", "end": "06:10"}], "days": null}], "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "exceptions": [{"date": "2027-03-03", "shifts": [], "note": "Closed"}], "availability": 1.0}','{"fixed": {"1": "Front"}, "limits": {"area": 2.0}}','{"spacing": {"zoom": "2/3"}}',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "lines" VALUES(2,'old',2,45500000,'{"time_zone": "UTC", "shifts": [{"start": "08:00", "end": "16:00", "name": "day", "breaks": [], "days": null}], "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "exceptions": [], "availability": 1.0}','{}','{}','2026-12-24 21:22:46.021488',NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE model_options (
	revision_id INTEGER NOT NULL, 
	model TEXT NOT NULL, 
	option TEXT NOT NULL, 
	CONSTRAINT pk_model_options PRIMARY KEY (revision_id, model, option), 
	CONSTRAINT fk_model_options_revision_id_model FOREIGN KEY(revision_id, model) REFERENCES models (revision_id, model)
);
INSERT INTO "model_options" VALUES(1,'Größe 2','zoom');
INSERT INTO "model_options" VALUES(2,'Größe 2','zoom');
CREATE TABLE models (
	revision_id INTEGER NOT NULL, 
	model TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	CONSTRAINT pk_models PRIMARY KEY (revision_id, model), 
	CONSTRAINT fk_models_revision_id FOREIGN KEY(revision_id) REFERENCES revisions (id)
);
INSERT INTO "models" VALUES(1,'basic',1);
INSERT INTO "models" VALUES(1,'Größe 2',2);
INSERT INTO "models" VALUES(2,'basic',1);
INSERT INTO "models" VALUES(2,'Größe 2',2);
INSERT INTO "models" VALUES(3,'A',1);
CREATE TABLE notifications (
    message_uuid TEXT NOT NULL DEFAULT (hex(randomblob(16))) PRIMARY KEY,
    destination_uuid TEXT NOT NULL,
    topic TEXT,
    message TEXT NOT NULL,
    created_at_epoch_ms INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000), "serialization" TEXT DEFAULT NULL, "consumed" BOOLEAN NOT NULL DEFAULT FALSE, consumed_by_function_id INTEGER,
    FOREIGN KEY (destination_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE "operation_outputs" (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    function_name TEXT NOT NULL DEFAULT '',
    output TEXT,
    error TEXT,
    child_workflow_id TEXT,
    started_at_epoch_ms INTEGER,
    completed_at_epoch_ms INTEGER,
    serialization TEXT,
    application_name TEXT DEFAULT NULL,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY (workflow_uuid, function_id)
);
INSERT INTO "operation_outputs" VALUES('a333a4978ff144e68ee7384def814a96',1,'attempt','gAROLg==',NULL,NULL,1798147366221,1798147366224,'py_pickle','taktline',1798147366000);
INSERT INTO "operation_outputs" VALUES('dc23399228bd45a28dda1d73649177d6',1,'attempt','gAROLg==',NULL,NULL,1798147366381,1798147366399,'py_pickle','taktline',1798147366000);
INSERT INTO "operation_outputs" VALUES('06b5e3ec094f413dacea55fd29bcf920',1,'attempt','gAROLg==',NULL,NULL,1798147366542,1798147367403,'py_pickle','taktline',1798147367000);
INSERT INTO "operation_outputs" VALUES('fff25e45b7df493f9ec8cc8bf9c732c9',1,'attempt','gAROLg==',NULL,NULL,1798147367733,1798147367786,'py_pickle','taktline',1798147367000);
INSERT INTO "operation_outputs" VALUES('b5f85a654ac043079c46f5131961adb3',1,'attempt','gAROLg==',NULL,NULL,1798147367884,1798147367957,'py_pickle','taktline',1798147367000);
INSERT INTO "operation_outputs" VALUES('a18a1835a99048878bfaf8ce05169c78',1,'attempt','gAROLg==',NULL,NULL,1798147368041,1798147368087,'py_pickle','taktline',1798147368000);
INSERT INTO "operation_outputs" VALUES('c2a843affd6643d68e4382d51ad46bba',1,'attempt','gAROLg==',NULL,NULL,1798147368201,1798147368243,'py_pickle','taktline',1798147368000);
INSERT INTO "operation_outputs" VALUES('970c8d24754d46d699e14251283b9502',1,'attempt','gAROLg==',NULL,NULL,1798147368352,1798147368382,'py_pickle','taktline',1798147368000);
INSERT INTO "operation_outputs" VALUES('4cae965fc20b45669ede019d790462cc',1,'attempt','gAROLg==',NULL,NULL,1798147368502,1798147368515,'py_pickle','taktline',1798147368000);
INSERT INTO "operation_outputs" VALUES('c4862dff4b714053a6253fd3cd933b8c',1,'attempt','gAROLg==',NULL,NULL,1798147368662,1798147368732,'py_pickle','taktline',1798147368000);
CREATE TABLE order_options (
	line_id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	CONSTRAINT pk_order_options PRIMARY KEY (line_id, name), 
	CONSTRAINT fk_order_options_line_id FOREIGN KEY(line_id) REFERENCES lines (id)
);
INSERT INTO "order_options" VALUES(1,'colour');
CREATE TABLE order_serials (
	line_id INTEGER NOT NULL, 
	serial TEXT NOT NULL, 
	order_id INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	CONSTRAINT pk_order_serials PRIMARY KEY (line_id, serial), 
	CONSTRAINT fk_order_serials_line_id FOREIGN KEY(line_id) REFERENCES lines (id), 
	CONSTRAINT fk_order_serials_order_id FOREIGN KEY(order_id) REFERENCES orders (id) ON DELETE CASCADE
);
INSERT INTO "order_serials" VALUES(1,'V1',1,1);
INSERT INTO "order_serials" VALUES(1,'V2',1,2);
CREATE TABLE orders (
	id INTEGER NOT NULL, 
	line_id INTEGER NOT NULL, 
	code TEXT NOT NULL, 
	model TEXT NOT NULL, 
	quantity INTEGER NOT NULL, 
	priority INTEGER NOT NULL, 
	due DATETIME, 
	earliest DATETIME, 
	options JSON NOT NULL, 
	saved_at DATETIME NOT NULL, 
	saved_by TEXT NOT NULL, 
	CONSTRAINT pk_orders PRIMARY KEY (id), 
	CONSTRAINT uq_orders_line_id_code UNIQUE (line_id, code), 
	CONSTRAINT fk_orders_line_id FOREIGN KEY(line_id) REFERENCES lines (id)
);
INSERT INTO "orders" VALUES(1,1,'B-1','basic',2,0,NULL,NULL,'{"colour": "red"}','2026-12-24 21:22:48.540594','admin');
INSERT INTO "orders" VALUES(2,1,'B-2','basic',1,0,'2027-03-01 00:00:00.000000',NULL,'{"colour": "blue"}','2026-12-24 21:22:48.540594','admin');
CREATE TABLE plan_bodies (
	plan_id INTEGER NOT NULL, 
	pace TEXT NOT NULL, 
	given_cycle TEXT, 
	hours JSON NOT NULL, 
	fixed JSON, 
	document JSON NOT NULL, 
	CONSTRAINT pk_plan_bodies PRIMARY KEY (plan_id), 
	CONSTRAINT fk_plan_bodies_plan_id FOREIGN KEY(plan_id) REFERENCES plans (id)
);
INSERT INTO "plan_bodies" VALUES(1,'43500000',NULL,'{"date": "2027-03-01", "name": "day", "start": "2027-03-01T05:00:00+00:00", "end": "2027-03-01T13:00:00+00:00", "breaks": [["2027-03-01T05:03:00+00:00", "2027-03-01T05:10:00+00:00"]], "availability": "1"}','{"launches": {"Gr\u00f6\u00dfe 2": 3, "basic": 5}, "plain": true, "options": {"frozen": 5, "hold": [], "carry": false}, "front": [], "back": [], "front_units": [], "started": 0, "carried": [], "version": null, "last_start": null, "restart": null, "lead": [], "started_times": [], "warnings": [], "booking": {}}','{"date": "2027-03-01", "shift": "day", "status": "optimal", "objective": "cycle_time", "best": 0.725, "lower_bound": 0.725, "gap": 0.0, "smoothing_status": "optimal", "origin": "solved", "solve_seconds": 0.0336, "method": "two-stage", "basis": "weighted", "time_unit": "min", "demand": {"basic": 5, "Gr\u00f6\u00dfe 2": 3}, "alternatives": [{"cycle_time": 0.725, "shape": "straight", "operators": 2, "stations": [{"number": 1, "code": "Front", "tasks": ["1", "4"], "load": 0.725, "utilisation": 100.0, "ssal": 0.14375, "model_loads": {"basic": 0.5, "Gr\u00f6\u00dfe 2": 1.1}, "copies": 1, "machines": [], "operators": [{"code": "Front", "tasks": ["1", "4"], "load": 0.725}]}, {"number": 2, "code": "Back", "tasks": ["2", "3"], "load": 0.5625, "utilisation": 77.586206897, "ssal": 0.14375, "model_loads": {"basic": 0.6, "Gr\u00f6\u00dfe 2": 0.5}, "copies": 1, "machines": [], "operators": [{"code": "Back", "tasks": ["2", "3"], "load": 0.5625}]}], "machines": {}, "metrics": {"ssal": 0.2875, "line_efficiency": 88.793103448, "balance_delay": 11.206896552, "smoothness_index": 0.1625, "smoothness_rms": 0.114904852, "mad": 0.08125, "system_loss": null, "relatedness": 1.0, "flexibility_ratio": 0.333333333, "flexibility_ratio_direct": 0.5}}], "within": "the plant rules", "tolerance": {"allowed": 0.5, "spent": 0.0, "before": {"ssal": 0.2875}, "after": {"ssal": 0.2875}}, "margins": [{"model": "basic", "share": 62.5, "max_share": 100.0, "rise": 37.5, "station": null, "limit": 59.125}, {"model": "Gr\u00f6\u00dfe 2", "share": 37.5, "max_share": 100.0, "rise": 62.5, "station": null, "limit": 59.125}], "moves": null, "reason": null, "warnings": ["the limit of 2 on area can never bind: the total is 1.5"], "shape": "straight", "tie_break": null, "cycle_time": 0.725, "operators": 2, "stations": [{"number": 1, "code": "Front", "tasks": ["1", "4"], "load": 0.725, "utilisation": 100.0, "ssal": 0.14375, "model_loads": {"basic": 0.5, "Gr\u00f6\u00dfe 2": 1.1}, "copies": 1, "machines": [], "operators": [{"code": "Front", "tasks": ["1", "4"], "load": 0.725}], "shift_time": 5.8}, {"number": 2, "code": "Back", "tasks": ["2", "3"], "load": 0.5625, "utilisation": 77.586206897, "ssal": 0.14375, "model_loads": {"basic": 0.6, "Gr\u00f6\u00dfe 2": 0.5}, "copies": 1, "machines": [], "operators": [{"code": "Back", "tasks": ["2", "3"], "load": 0.5625}], "shift_time": 4.5}], "machines": {}, "metrics": {"ssal": 0.2875, "line_efficiency": 88.793103448, "balance_delay": 11.206896552, "smoothness_index": 0.1625, "smoothness_rms": 0.114904852, "mad": 0.08125, "system_loss": null, "relatedness": 1.0, "flexibility_ratio": 0.333333333, "flexibility_ratio_direct": 0.5, "bottleneck_deviation": 0.3, "level_deviation": 0.5, "work_overload": 0.69, "violations": 0, "late": 0, "lateness": 0.0, "excess": 0, "changeovers": 0, "changeover_count": 0, "changeover_time": 0.0, "soft_excess": 0, "waiting": 0.0, "finish_time": 6.525}, "sequence": ["basic", "Gr\u00f6\u00dfe 2", "basic", "basic", "Gr\u00f6\u00dfe 2", "basic", "Gr\u00f6\u00dfe 2", "basic"], "sequence_status": "optimal", "sequence_method": "bottleneck", "sequence_proved": ["violations", "level_rule", "bottleneck_deviation", "work_overload"], "lot_size": 8, "pace": 0.725, "bottlenecks": ["Front"], "windows": {"Front": 0.87, "Back": 0.87}, "station_overloads": {"Front": 0.69, "Back": 0.0}, "sequence_violations": [], "outlook": {"transport": "moving", "on_overload": "help", "buffers": {}, "variation": null, "finish_time": 6.525, "shift_end": 473.0, "finish_p50": null, "finish_p95": null, "chance": null, "chance_interval": null, "runs": null, "seed": null, "histogram": null, "mean_overload": null, "stations": [{"station": "Front", "working": 0.783142, "blocked": 0.0, "starved": 0.216858, "holds_up": 0.0}, {"station": "Back", "working": 0.689655, "blocked": 0.0, "starved": 0.310345, "holds_up": 0.0}], "slowest_pace": {"pace": 59.125, "work_overload": 0.0}, "buffer_advice": [], "if_stopped": {"finish_time": 7.215, "later_by": 0.69, "units_over": 0}}, "mix": {"basic": 5, "Gr\u00f6\u00dfe 2": 3}, "carried": [], "booked": [], "launches": ["SO-1", "SO-2", "SO-1", "SO-1", "SO-2", "SO-1", "SO-2", "SO-1"], "late_orders": [], "unplaced_orders": [], "waits": [], "launch_conditions": [], "units": 8, "orders": [{"id": "SO-1", "model": "basic", "quantity": 5, "priority": 0, "due": null, "earliest": null, "options": {}}, {"id": "SO-2", "model": "Gr\u00f6\u00dfe 2", "quantity": 3, "priority": 2, "due": "2027-03-01T11:00:00Z", "earliest": null, "options": {}}], "takt": 59.125, "planned_start": "2027-03-01T05:00:00Z", "planned_end": "2027-03-01T05:13:31.500000Z", "fit": {"fits": true, "working_time": 473.0, "time_needed": 5.8, "time_with_fill": 6.525, "time_to_spare": 467.2, "time_left": null, "units_over": 0, "overtime": 0.0, "stations_needed": null, "operators_needed": null}, "kept": null, "based_on": null, "options": {"alternatives": 2, "time_limit": 1.0, "threads": 1}, "product": "camera", "revision": 2, "settings": {"product": "camera", "stations": [{"number": 1, "code": "Front"}, {"number": 2, "code": "Back"}], "cycle_time": null, "operators": null, "parallel": null, "copies": {}, "shape": null, "crew": null, "transport": null, "on_overload": null, "buffers": null, "variation": null, "runs": null, "calendar": {"time_zone": "Europe/Berlin", "shifts": [{"start": "06:00", "end": "14:00", "name": "day", "breaks": [{"start": "06:03", "end": "06:10"}], "days": null}], "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "exceptions": [{"date": "2027-03-03", "shifts": [], "note": "Closed"}], "availability": 1.0}, "rules": {"fixed": {"1": "Front"}, "limits": {"area": 2.0}}, "sequencing": {"sequence": "bottleneck", "spacing": {"zoom": "2/3"}, "soft_spacing": {}, "changeovers": {}, "criteria": ["late", "excess", "changeovers", "soft_excess"], "batches": {}, "front": [], "window": "120%", "windows": {}, "bottleneck_tolerance": "2%"}}, "program_version": "0.1.0", "schema_version": 3}');
INSERT INTO "plan_bodies" VALUES(2,'48000000',NULL,'{"date": "2027-03-01", "name": "day", "start": "2027-03-01T05:00:00+00:00", "end": "2027-03-01T13:00:00+00:00", "breaks": [["2027-03-01T05:03:00+00:00", "2027-03-01T05:10:00+00:00"]], "availability": "1"}','{"launches": {"basic": 4, "Gr\u00f6\u00dfe 2": 4}, "plain": false, "options": {"frozen": 1, "hold": [], "carry": false}, "front": ["basic", "Gr\u00f6\u00dfe 2", "basic", "Gr\u00f6\u00dfe 2"], "back": [], "front_units": ["L1-000001", "L1-000002", "L1-000003", "L1-000005"], "started": 3, "carried": [], "version": 1, "last_start": "2027-03-01T05:04:00+00:00", "restart": null, "lead": [], "started_times": [["2027-03-01T05:00:00+00:00", "2027-03-01T05:01:27+00:00"], ["2027-03-01T05:00:43.500000+00:00", "2027-03-01T05:02:10.500000+00:00"], ["2027-03-01T05:01:27+00:00", "2027-03-01T05:02:54+00:00"]], "warnings": ["replacements for scrapped units: 1", "units no longer demanded, dropped: 1"], "booking": {}}','{"date": "2027-03-01", "shift": "day", "status": "feasible", "objective": "cycle_time", "best": 0.8, "lower_bound": null, "gap": null, "smoothing_status": null, "origin": "kept", "solve_seconds": 0.002, "method": "two-stage", "basis": "weighted", "time_unit": "min", "demand": {"basic": 4, "Gr\u00f6\u00dfe 2": 3}, "alternatives": [], "within": null, "tolerance": null, "margins": [{"model": "basic", "share": 50.0, "max_share": 100.0, "rise": 50.0, "station": null, "limit": 59.125}, {"model": "Gr\u00f6\u00dfe 2", "share": 50.0, "max_share": 100.0, "rise": 50.0, "station": null, "limit": 59.125}], "moves": null, "reason": null, "warnings": ["replacements for scrapped units: 1", "units no longer demanded, dropped: 1", "the limit of 2 on area can never bind: the total is 1.5", "This mix overloads the layout: it needs a cycle time of 0.8 min, where version 1 had 0.725 min. It is planned at the longer one."], "shape": "straight", "tie_break": null, "cycle_time": 0.8, "operators": 2, "stations": [{"number": 1, "code": "Front", "tasks": ["1", "4"], "load": 0.8, "utilisation": 100.0, "ssal": 0.175, "model_loads": {"basic": 0.5, "Gr\u00f6\u00dfe 2": 1.1}, "copies": 1, "machines": [], "operators": [{"code": "Front", "tasks": ["1", "4"], "load": 0.8}], "shift_time": 6.4}, {"number": 2, "code": "Back", "tasks": ["2", "3"], "load": 0.55, "utilisation": 68.75, "ssal": 0.175, "model_loads": {"basic": 0.6, "Gr\u00f6\u00dfe 2": 0.5}, "copies": 1, "machines": [], "operators": [{"code": "Back", "tasks": ["2", "3"], "load": 0.55}], "shift_time": 4.4}], "machines": {}, "metrics": {"ssal": 0.35, "line_efficiency": 84.375, "balance_delay": 15.625, "smoothness_index": 0.25, "smoothness_rms": 0.176776695, "mad": 0.125, "system_loss": null, "relatedness": 1.0, "flexibility_ratio": 0.333333333, "flexibility_ratio_direct": 0.5, "bottleneck_deviation": 0.3, "level_deviation": 0.5, "work_overload": 0.56, "violations": 0, "late": 0, "lateness": 0.0, "excess": 0, "changeovers": 0, "changeover_count": 0, "changeover_time": 0.0, "soft_excess": 0, "waiting": 0.0, "finish_time": 7.2}, "sequence": ["basic", "Gr\u00f6\u00dfe 2", "basic", "Gr\u00f6\u00dfe 2", "basic", "Gr\u00f6\u00dfe 2", "basic", "Gr\u00f6\u00dfe 2"], "sequence_status": "optimal", "sequence_method": "bottleneck", "sequence_proved": ["violations", "level_rule", "bottleneck_deviation", "work_overload"], "lot_size": 2, "pace": 0.8, "bottlenecks": ["Front"], "windows": {"Front": 0.96, "Back": 0.96}, "station_overloads": {"Front": 0.56, "Back": 0.0}, "sequence_violations": [], "outlook": {"transport": "moving", "on_overload": "help", "buffers": {}, "variation": null, "finish_time": 7.2, "shift_end": 471.6, "finish_p50": null, "finish_p95": null, "chance": null, "chance_interval": null, "runs": null, "seed": null, "histogram": null, "mean_overload": null, "stations": [{"station": "Front", "working": 0.811111, "blocked": 0.0, "starved": 0.188889, "holds_up": 0.0}, {"station": "Back", "working": 0.611111, "blocked": 0.0, "starved": 0.388889, "holds_up": 0.0}], "slowest_pace": {"pace": 78.33177946666666, "work_overload": 0.0}, "buffer_advice": [], "if_stopped": {"finish_time": 7.76, "later_by": 0.56, "units_over": 0}}, "mix": {"basic": 4, "Gr\u00f6\u00dfe 2": 4}, "carried": [], "booked": [], "launches": ["SO-1", "SO-2", "SO-1", "SO-2", "SO-1", "SO-2", "SO-1", "SO-2"], "late_orders": [], "unplaced_orders": [], "waits": [], "launch_conditions": [], "units": 8, "orders": [{"id": "SO-1", "model": "basic", "quantity": 4, "priority": 0, "due": null, "earliest": null, "options": {}}, {"id": "SO-2", "model": "Gr\u00f6\u00dfe 2", "quantity": 3, "priority": 2, "due": "2027-03-01T11:00:00Z", "earliest": null, "options": {}}], "takt": 59.125, "planned_start": "2027-03-01T05:00:00Z", "planned_end": "2027-03-01T05:15:36Z", "fit": {"fits": true, "working_time": 473.0, "time_needed": 7.8, "time_with_fill": 8.6, "time_to_spare": 465.2, "time_left": 469.2, "units_over": 0, "overtime": 0.0, "stations_needed": null, "operators_needed": null}, "kept": {"version": 1, "needed_cycle_time": 0.8, "rebalanced_cycle_time": null, "gain": null, "proved": false}, "based_on": 1, "options": {"frozen": 1, "basis": "weighted", "time_limit": 1.0, "threads": 1}, "product": "camera", "revision": 2, "settings": {"product": "camera", "stations": [{"number": 1, "code": "Front"}, {"number": 2, "code": "Back"}], "cycle_time": null, "operators": null, "parallel": null, "copies": {}, "shape": null, "crew": null, "transport": null, "on_overload": null, "buffers": null, "variation": null, "runs": null, "calendar": {"time_zone": "Europe/Berlin", "shifts": [{"start": "06:00", "end": "14:00", "name": "day", "breaks": [{"start": "06:03", "end": "06:10"}], "days": null}], "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "exceptions": [{"date": "2027-03-03", "shifts": [], "note": "Closed"}], "availability": 1.0}, "rules": {"fixed": {"1": "Front"}, "limits": {"area": 2.0}}, "sequencing": {"sequence": "bottleneck", "spacing": {"zoom": "2/3"}, "soft_spacing": {}, "changeovers": {}, "criteria": ["late", "excess", "changeovers", "soft_excess"], "batches": {}, "front": [], "window": "120%", "windows": {}, "bottleneck_tolerance": "2%"}}, "program_version": "0.1.0", "schema_version": 3}');
INSERT INTO "plan_bodies" VALUES(3,'318000000/7',NULL,'{"date": "2027-03-02", "name": "day", "start": "2027-03-02T05:00:00+00:00", "end": "2027-03-02T13:00:00+00:00", "breaks": [["2027-03-02T05:03:00+00:00", "2027-03-02T05:10:00+00:00"]], "availability": "1"}','{"launches": {"Gr\u00f6\u00dfe 2": 3, "basic": 4}, "plain": false, "options": {"frozen": 5, "hold": [], "carry": true}, "front": [], "back": [], "front_units": [], "started": 0, "carried": ["L1-000005", "L1-000006", "L1-000007", "L1-000008", "L1-000009"], "version": null, "last_start": null, "restart": null, "lead": [], "started_times": [], "warnings": ["units carried from shift day of 2027-03-01: 5"], "booking": {}}','{"date": "2027-03-02", "shift": "day", "status": "feasible", "objective": "cycle_time", "best": 0.7571428571428571, "lower_bound": null, "gap": null, "smoothing_status": null, "origin": "kept", "solve_seconds": 0.0195, "method": "two-stage", "basis": "weighted", "time_unit": "min", "demand": {"basic": 2, "Gr\u00f6\u00dfe 2": 0}, "alternatives": [], "within": null, "tolerance": null, "margins": [{"model": "basic", "share": 57.142857143, "max_share": 100.0, "rise": 42.857142857, "station": null, "limit": 67.57142857142857}, {"model": "Gr\u00f6\u00dfe 2", "share": 42.857142857, "max_share": 100.0, "rise": 57.142857143, "station": null, "limit": 67.57142857142857}], "moves": null, "reason": null, "warnings": ["1 order will be late: SO-2 by 18 h 10 min.", "units carried from shift day of 2027-03-01: 5", "the limit of 2 on area can never bind: the total is 1.5"], "shape": "straight", "tie_break": null, "cycle_time": 0.7571428571428571, "operators": 2, "stations": [{"number": 1, "code": "Front", "tasks": ["1", "4"], "load": 0.7571428571428571, "utilisation": 100.0, "ssal": 0.157142857, "model_loads": {"basic": 0.5, "Gr\u00f6\u00dfe 2": 1.1}, "copies": 1, "machines": [], "operators": [{"code": "Front", "tasks": ["1", "4"], "load": 0.7571428571428571}], "shift_time": 5.3}, {"number": 2, "code": "Back", "tasks": ["2", "3"], "load": 0.5571428571428572, "utilisation": 73.58490566, "ssal": 0.157142857, "model_loads": {"basic": 0.6, "Gr\u00f6\u00dfe 2": 0.5}, "copies": 1, "machines": [], "operators": [{"code": "Back", "tasks": ["2", "3"], "load": 0.5571428571428572}], "shift_time": 3.9}], "machines": {}, "metrics": {"ssal": 0.314285714, "line_efficiency": 86.79245283, "balance_delay": 13.20754717, "smoothness_index": 0.2, "smoothness_rms": 0.141421356, "mad": 0.1, "system_loss": null, "relatedness": 1.0, "flexibility_ratio": 0.333333333, "flexibility_ratio_direct": 0.5, "bottleneck_deviation": 1.0285714285714285, "level_deviation": 1.7142857142857142, "work_overload": 0.8771428571428571, "violations": 1, "late": 1, "lateness": 1083.0285714285715, "excess": 1, "changeovers": 0, "changeover_count": 0, "changeover_time": 0.0, "soft_excess": 0, "waiting": 0.0, "finish_time": 6.05714285}, "sequence": ["Gr\u00f6\u00dfe 2", "Gr\u00f6\u00dfe 2", "Gr\u00f6\u00dfe 2", "basic", "basic", "basic", "basic"], "sequence_status": "optimal", "sequence_method": "bottleneck", "sequence_proved": ["late", "lateness", "excess", "level_rule", "bottleneck_deviation", "work_overload"], "lot_size": 7, "pace": 0.7571428571428571, "bottlenecks": ["Front"], "windows": {"Front": 0.9085714285714286, "Back": 0.9085714285714286}, "station_overloads": {"Front": 0.8771428571428571, "Back": 0.0}, "sequence_violations": [{"kind": "spacing", "rule": "zoom", "first": 1, "last": 3, "message": "Units 1 to 3: 3 with zoom, where at most 2 in 3 may be."}], "outlook": {"transport": "moving", "on_overload": "help", "buffers": {}, "variation": null, "finish_time": 6.05714285, "shift_end": 473.0, "finish_p50": null, "finish_p95": null, "chance": null, "chance_interval": null, "runs": null, "seed": null, "histogram": null, "mean_overload": null, "stations": [{"station": "Front", "working": 0.730189, "blocked": 0.0, "starved": 0.269811, "holds_up": 0.0}, {"station": "Back", "working": 0.643868, "blocked": 0.0, "starved": 0.356132, "holds_up": 0.0}], "slowest_pace": {"pace": 67.57142856666667, "work_overload": 0.0}, "buffer_advice": [], "if_stopped": {"finish_time": 6.9342857166666665, "later_by": 0.87714285, "units_over": 0}}, "mix": {"basic": 4, "Gr\u00f6\u00dfe 2": 3}, "carried": [{"date": "2027-03-01", "shift": "day", "order": "SO-2", "model": "Gr\u00f6\u00dfe 2", "quantity": 3, "priority": 2, "due": "2027-03-01T11:00:00Z", "earliest": null, "options": {}}, {"date": "2027-03-01", "shift": "day", "order": "SO-1", "model": "basic", "quantity": 2, "priority": 0, "due": null, "earliest": null, "options": {}}], "booked": [], "launches": ["SO-2", "SO-2", "SO-2", "SO-1", "SO-1", null, null], "late_orders": [{"order": "SO-2", "due": "2027-03-01T11:00:00Z", "end": "2027-03-02T05:10:01.714285Z", "late_seconds": 65401.714285, "overtime_seconds": null}], "unplaced_orders": [], "waits": [], "launch_conditions": [], "units": 7, "orders": [], "takt": 67.57142857142857, "planned_start": "2027-03-02T05:00:00Z", "planned_end": "2027-03-02T05:13:03.428571Z", "fit": {"fits": true, "working_time": 473.0, "time_needed": 5.3, "time_with_fill": 6.057142857142857, "time_to_spare": 467.7, "time_left": null, "units_over": 0, "overtime": 0.0, "stations_needed": null, "operators_needed": null}, "kept": {"version": 2, "needed_cycle_time": 0.7571428571428571, "rebalanced_cycle_time": 0.7571428571428571, "gain": 0.0, "proved": true}, "based_on": 2, "options": {"carry": true, "time_limit": 1.0, "threads": 1}, "product": "camera", "revision": 2, "settings": {"product": "camera", "stations": [{"number": 1, "code": "Front"}, {"number": 2, "code": "Back"}], "cycle_time": null, "operators": null, "parallel": null, "copies": {}, "shape": null, "crew": null, "transport": null, "on_overload": null, "buffers": null, "variation": null, "runs": null, "calendar": {"time_zone": "Europe/Berlin", "shifts": [{"start": "06:00", "end": "14:00", "name": "day", "breaks": [{"start": "06:03", "end": "06:10"}], "days": null}], "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "exceptions": [{"date": "2027-03-03", "shifts": [], "note": "Closed"}], "availability": 1.0}, "rules": {"fixed": {"1": "Front"}, "limits": {"area": 2.0}}, "sequencing": {"sequence": "bottleneck", "spacing": {"zoom": "2/3"}, "soft_spacing": {}, "changeovers": {}, "criteria": ["late", "excess", "changeovers", "soft_excess"], "batches": {}, "front": [], "window": "120%", "windows": {}, "bottleneck_tolerance": "2%"}}, "program_version": "0.1.0", "schema_version": 3}');
INSERT INTO "plan_bodies" VALUES(4,'28380000000',NULL,'{"date": "2027-03-04", "name": "day", "start": "2027-03-04T05:00:00+00:00", "end": "2027-03-04T13:00:00+00:00", "breaks": [["2027-03-04T05:03:00+00:00", "2027-03-04T05:10:00+00:00"]], "availability": "1"}','{"launches": {"basic": 1}, "plain": true, "options": {"frozen": 5, "hold": [], "carry": false}, "front": [], "back": [], "front_units": [], "started": 0, "carried": [], "version": null, "last_start": null, "restart": null, "lead": [], "started_times": [], "warnings": [], "booking": {}}','{"date": "2027-03-04", "shift": "day", "status": "feasible", "objective": "cycle_time", "best": 0.6, "lower_bound": null, "gap": null, "smoothing_status": null, "origin": "kept", "solve_seconds": 0.0096, "method": "two-stage", "basis": "weighted", "time_unit": "min", "demand": {"basic": 1, "Gr\u00f6\u00dfe 2": 0}, "alternatives": [], "within": null, "tolerance": null, "margins": [{"model": "basic", "share": 100.0, "max_share": 100.0, "rise": 0.0, "station": null, "limit": 473.0}, {"model": "Gr\u00f6\u00dfe 2", "share": 0.0, "max_share": 100.0, "rise": 100.0, "station": null, "limit": 473.0}], "moves": null, "reason": null, "warnings": ["the limit of 2 on area can never bind: the total is 1.5"], "shape": "straight", "tie_break": null, "cycle_time": 0.6, "operators": 2, "stations": [{"number": 1, "code": "Front", "tasks": ["1", "4"], "load": 0.5, "utilisation": 83.333333333, "ssal": 0.05, "model_loads": {"basic": 0.5, "Gr\u00f6\u00dfe 2": 1.1}, "copies": 1, "machines": [], "operators": [{"code": "Front", "tasks": ["1", "4"], "load": 0.5}], "shift_time": 0.5}, {"number": 2, "code": "Back", "tasks": ["2", "3"], "load": 0.6, "utilisation": 100.0, "ssal": 0.05, "model_loads": {"basic": 0.6, "Gr\u00f6\u00dfe 2": 0.5}, "copies": 1, "machines": [], "operators": [{"code": "Back", "tasks": ["2", "3"], "load": 0.6}], "shift_time": 0.6}], "machines": {}, "metrics": {"ssal": 0.1, "line_efficiency": 91.666666667, "balance_delay": 8.333333333, "smoothness_index": 0.1, "smoothness_rms": 0.070710678, "mad": 0.05, "system_loss": null, "relatedness": 1.0, "flexibility_ratio": 0.333333333, "flexibility_ratio_direct": 0.5, "bottleneck_deviation": 0.0, "level_deviation": 0.0, "work_overload": 0.0, "violations": 0, "late": 0, "lateness": 0.0, "excess": 0, "changeovers": 0, "changeover_count": 0, "changeover_time": 0.0, "soft_excess": 0, "waiting": 0.0, "finish_time": 946.0}, "sequence": ["basic"], "sequence_status": "optimal", "sequence_method": "bottleneck", "sequence_proved": ["violations", "level_rule", "bottleneck_deviation", "work_overload"], "lot_size": 1, "pace": 473.0, "bottlenecks": ["Back"], "windows": {"Front": 567.6, "Back": 567.6}, "station_overloads": {"Front": 0.0, "Back": 0.0}, "sequence_violations": [], "outlook": {"transport": "moving", "on_overload": "help", "buffers": {}, "variation": null, "finish_time": 946.0, "shift_end": 473.0, "finish_p50": null, "finish_p95": null, "chance": null, "chance_interval": null, "runs": null, "seed": null, "histogram": null, "mean_overload": null, "stations": [{"station": "Front", "working": 0.000529, "blocked": 0.0, "starved": 0.999471, "holds_up": 0.0}, {"station": "Back", "working": 0.000634, "blocked": 0.0, "starved": 0.999366, "holds_up": 0.0}], "slowest_pace": {"pace": 473.0, "work_overload": 0.0}, "buffer_advice": [], "if_stopped": {"finish_time": 946.0, "later_by": 0.0, "units_over": 0}}, "mix": {"basic": 1, "Gr\u00f6\u00dfe 2": 0}, "carried": [], "booked": [], "launches": null, "late_orders": [], "unplaced_orders": [], "waits": [], "launch_conditions": [], "units": 1, "orders": [], "takt": 473.0, "planned_start": "2027-03-04T05:00:00Z", "planned_end": "2027-03-04T20:53:00Z", "fit": {"fits": true, "working_time": 473.0, "time_needed": 473.0, "time_with_fill": 946.0, "time_to_spare": 0.0, "time_left": null, "units_over": 0, "overtime": 0.0, "stations_needed": null, "operators_needed": null}, "kept": {"version": 3, "needed_cycle_time": 0.6, "rebalanced_cycle_time": 0.6, "gain": 0.0, "proved": true}, "based_on": 3, "options": {"time_limit": 1.0, "threads": 1, "pace": "takt"}, "product": "camera", "revision": 2, "settings": {"product": "camera", "stations": [{"number": 1, "code": "Front"}, {"number": 2, "code": "Back"}], "cycle_time": null, "operators": null, "parallel": null, "copies": {}, "shape": null, "crew": null, "transport": null, "on_overload": null, "buffers": null, "variation": null, "runs": null, "calendar": {"time_zone": "Europe/Berlin", "shifts": [{"start": "06:00", "end": "14:00", "name": "day", "breaks": [{"start": "06:03", "end": "06:10"}], "days": null}], "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "exceptions": [{"date": "2027-03-03", "shifts": [], "note": "Closed"}], "availability": 1.0}, "rules": {"fixed": {"1": "Front"}, "limits": {"area": 2.0}}, "sequencing": {"sequence": "bottleneck", "spacing": {"zoom": "2/3"}, "soft_spacing": {}, "changeovers": {}, "criteria": ["late", "excess", "changeovers", "soft_excess"], "batches": {}, "front": [], "window": "120%", "windows": {}, "bottleneck_tolerance": "2%"}}, "program_version": "0.1.0", "schema_version": 3}');
INSERT INTO "plan_bodies" VALUES(5,'48000000',NULL,'{"date": "2027-03-05", "name": "day", "start": "2027-03-05T05:00:00+00:00", "end": "2027-03-05T13:00:00+00:00", "breaks": [["2027-03-05T05:03:00+00:00", "2027-03-05T05:10:00+00:00"]], "availability": "1"}','{"launches": {"basic": 1, "Gr\u00f6\u00dfe 2": 1}, "plain": true, "options": {"frozen": 5, "hold": [], "carry": false}, "front": [], "back": [], "front_units": [], "started": 0, "carried": [], "version": null, "last_start": null, "restart": null, "lead": [], "started_times": [], "warnings": [], "booking": {}}','{"date": "2027-03-05", "shift": "day", "status": "optimal", "objective": "cycle_time", "best": 0.8, "lower_bound": 0.8, "gap": 0.0, "smoothing_status": "optimal", "origin": "solved", "solve_seconds": 0.0141, "method": "two-stage", "basis": "weighted", "time_unit": "min", "demand": {"basic": 1, "Gr\u00f6\u00dfe 2": 1}, "alternatives": [], "within": "the plant rules", "tolerance": {"allowed": 0.5, "spent": 0.0, "before": {"ssal": 0.35}, "after": {"ssal": 0.35}}, "margins": [{"model": "basic", "share": 50.0, "max_share": 100.0, "rise": 50.0, "station": null, "limit": 236.5}, {"model": "Gr\u00f6\u00dfe 2", "share": 50.0, "max_share": 100.0, "rise": 50.0, "station": null, "limit": 236.5}], "moves": null, "reason": null, "warnings": ["the limit of 2 on area can never bind: the total is 1.5"], "shape": "straight", "tie_break": null, "cycle_time": 0.8, "operators": 2, "stations": [{"number": 1, "code": "Front", "tasks": ["1", "4"], "load": 0.8, "utilisation": 100.0, "ssal": 0.175, "model_loads": {"basic": 0.5, "Gr\u00f6\u00dfe 2": 1.1}, "copies": 1, "machines": [], "operators": [{"code": "Front", "tasks": ["1", "4"], "load": 0.8}], "shift_time": 1.6}, {"number": 2, "code": "Back", "tasks": ["2", "3"], "load": 0.55, "utilisation": 68.75, "ssal": 0.175, "model_loads": {"basic": 0.6, "Gr\u00f6\u00dfe 2": 0.5}, "copies": 1, "machines": [], "operators": [{"code": "Back", "tasks": ["2", "3"], "load": 0.55}], "shift_time": 1.1}], "machines": {}, "metrics": {"ssal": 0.35, "line_efficiency": 84.375, "balance_delay": 15.625, "smoothness_index": 0.25, "smoothness_rms": 0.176776695, "mad": 0.125, "system_loss": null, "relatedness": 1.0, "flexibility_ratio": 0.333333333, "flexibility_ratio_direct": 0.5, "bottleneck_deviation": 0.3, "level_deviation": 0.5, "work_overload": 0.14, "violations": 0, "late": 0, "lateness": 0.0, "excess": 0, "changeovers": 0, "changeover_count": 0, "changeover_time": 0.0, "soft_excess": 0, "waiting": 0.0, "finish_time": 2.4}, "sequence": ["basic", "Gr\u00f6\u00dfe 2"], "sequence_status": "optimal", "sequence_method": "bottleneck", "sequence_proved": ["violations", "level_rule", "bottleneck_deviation", "work_overload"], "lot_size": 2, "pace": 0.8, "bottlenecks": ["Front"], "windows": {"Front": 0.96, "Back": 0.96}, "station_overloads": {"Front": 0.14, "Back": 0.0}, "sequence_violations": [], "outlook": {"transport": "moving", "on_overload": "help", "buffers": {}, "variation": null, "finish_time": 2.4, "shift_end": 473.0, "finish_p50": null, "finish_p95": null, "chance": null, "chance_interval": null, "runs": null, "seed": null, "histogram": null, "mean_overload": null, "stations": [{"station": "Front", "working": 0.608333, "blocked": 0.0, "starved": 0.391667, "holds_up": 0.0}, {"station": "Back", "working": 0.458333, "blocked": 0.0, "starved": 0.541667, "holds_up": 0.0}], "slowest_pace": {"pace": 236.5, "work_overload": 0.0}, "buffer_advice": [], "if_stopped": {"finish_time": 2.54, "later_by": 0.14, "units_over": 0}}, "mix": {"basic": 1, "Gr\u00f6\u00dfe 2": 1}, "carried": [], "booked": [], "launches": null, "late_orders": [], "unplaced_orders": [], "waits": [], "launch_conditions": [], "units": 2, "orders": [], "takt": 236.5, "planned_start": "2027-03-05T05:00:00Z", "planned_end": "2027-03-05T05:02:24Z", "fit": {"fits": true, "working_time": 473.0, "time_needed": 1.6, "time_with_fill": 2.4, "time_to_spare": 471.4, "time_left": null, "units_over": 0, "overtime": 0.0, "stations_needed": null, "operators_needed": null}, "kept": null, "based_on": null, "options": {"time_limit": 1.0, "threads": 1, "rebalance": true}, "product": "camera", "revision": 2, "settings": {"product": "camera", "stations": [{"number": 1, "code": "Front"}, {"number": 2, "code": "Back"}], "cycle_time": null, "operators": null, "parallel": null, "copies": {}, "shape": null, "crew": null, "transport": null, "on_overload": null, "buffers": null, "variation": null, "runs": null, "calendar": {"time_zone": "Europe/Berlin", "shifts": [{"start": "06:00", "end": "14:00", "name": "day", "breaks": [{"start": "06:03", "end": "06:10"}], "days": null}], "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "exceptions": [{"date": "2027-03-03", "shifts": [], "note": "Closed"}], "availability": 1.0}, "rules": {"fixed": {"1": "Front"}, "limits": {"area": 2.0}}, "sequencing": {"sequence": "bottleneck", "spacing": {"zoom": "2/3"}, "soft_spacing": {}, "changeovers": {}, "criteria": ["late", "excess", "changeovers", "soft_excess"], "batches": {}, "front": [], "window": "120%", "windows": {}, "bottleneck_tolerance": "2%"}}, "program_version": "0.1.0", "schema_version": 3}');
INSERT INTO "plan_bodies" VALUES(6,'57000000',NULL,'{"date": "2027-03-05", "name": "day", "start": "2027-03-05T05:00:00+00:00", "end": "2027-03-05T13:00:00+00:00", "breaks": [["2027-03-05T05:03:00+00:00", "2027-03-05T05:10:00+00:00"]], "availability": "1"}','{"launches": {"basic": 1, "Gr\u00f6\u00dfe 2": 1}, "plain": true, "options": {"frozen": 5, "hold": [], "carry": false}, "front": [], "back": [], "front_units": [], "started": 0, "carried": [], "version": null, "last_start": null, "restart": null, "lead": [], "started_times": [], "warnings": [], "booking": {}}','{"date": "2027-03-05", "shift": "day", "status": "feasible", "objective": "cycle_time", "best": 0.95, "lower_bound": null, "gap": null, "smoothing_status": null, "origin": "edited", "solve_seconds": 0.0032, "method": "two-stage", "basis": "weighted", "time_unit": "min", "demand": {"basic": 1, "Gr\u00f6\u00dfe 2": 1}, "alternatives": [], "within": null, "tolerance": null, "margins": [{"model": "basic", "share": 50.0, "max_share": 100.0, "rise": 50.0, "station": null, "limit": 236.5}, {"model": "Gr\u00f6\u00dfe 2", "share": 50.0, "max_share": 100.0, "rise": 50.0, "station": null, "limit": 236.5}], "moves": [{"task": "4", "source": "Front", "target": "Back"}], "reason": null, "warnings": ["the limit of 2 on area can never bind: the total is 1.5"], "shape": "straight", "tie_break": null, "cycle_time": 0.95, "operators": 2, "stations": [{"number": 1, "code": "Front", "tasks": ["1"], "load": 0.4, "utilisation": 42.105263158, "ssal": 0.275, "model_loads": {"basic": 0.1, "Gr\u00f6\u00dfe 2": 0.7}, "copies": 1, "machines": [], "operators": [{"code": "Front", "tasks": ["1"], "load": 0.4}], "shift_time": 0.8}, {"number": 2, "code": "Back", "tasks": ["2", "3", "4"], "load": 0.95, "utilisation": 100.0, "ssal": 0.275, "model_loads": {"basic": 1.0, "Gr\u00f6\u00dfe 2": 0.9}, "copies": 1, "machines": [], "operators": [{"code": "Back", "tasks": ["2", "3", "4"], "load": 0.95}], "shift_time": 1.9}], "machines": {}, "metrics": {"ssal": 0.55, "line_efficiency": 71.052631579, "balance_delay": 28.947368421, "smoothness_index": 0.55, "smoothness_rms": 0.38890873, "mad": 0.275, "system_loss": null, "relatedness": 0.666666667, "flexibility_ratio": 0.333333333, "flexibility_ratio_direct": 0.5, "bottleneck_deviation": 0.05, "level_deviation": 0.5, "work_overload": 0.0, "violations": 0, "late": 0, "lateness": 0.0, "excess": 0, "changeovers": 0, "changeover_count": 0, "changeover_time": 0.0, "soft_excess": 0, "waiting": 0.0, "finish_time": 2.85}, "sequence": ["basic", "Gr\u00f6\u00dfe 2"], "sequence_status": "optimal", "sequence_method": "bottleneck", "sequence_proved": ["violations", "level_rule", "bottleneck_deviation", "work_overload"], "lot_size": 2, "pace": 0.95, "bottlenecks": ["Back"], "windows": {"Front": 1.14, "Back": 1.14}, "station_overloads": {"Front": 0.0, "Back": 0.0}, "sequence_violations": [], "outlook": {"transport": "moving", "on_overload": "help", "buffers": {}, "variation": null, "finish_time": 2.85, "shift_end": 473.0, "finish_p50": null, "finish_p95": null, "chance": null, "chance_interval": null, "runs": null, "seed": null, "histogram": null, "mean_overload": null, "stations": [{"station": "Front", "working": 0.280702, "blocked": 0.0, "starved": 0.719298, "holds_up": 0.0}, {"station": "Back", "working": 0.666667, "blocked": 0.0, "starved": 0.333333, "holds_up": 0.0}], "slowest_pace": {"pace": 236.5, "work_overload": 0.0}, "buffer_advice": [], "if_stopped": {"finish_time": 2.85, "later_by": 0.0, "units_over": 0}}, "mix": {"basic": 1, "Gr\u00f6\u00dfe 2": 1}, "carried": [], "booked": [], "launches": null, "late_orders": [], "unplaced_orders": [], "waits": [], "launch_conditions": [], "units": 2, "orders": [], "takt": 236.5, "planned_start": "2027-03-05T05:00:00Z", "planned_end": "2027-03-05T05:02:51Z", "fit": {"fits": true, "working_time": 473.0, "time_needed": 1.9, "time_with_fill": 2.85, "time_to_spare": 471.1, "time_left": null, "units_over": 0, "overtime": 0.0, "stations_needed": null, "operators_needed": null}, "kept": null, "based_on": 5, "options": {"basis": "weighted", "time_limit": 0.7, "threads": 1}, "product": "camera", "revision": 2, "settings": {"product": "camera", "stations": [{"number": 1, "code": "Front"}, {"number": 2, "code": "Back"}], "cycle_time": null, "operators": null, "parallel": null, "copies": {}, "shape": null, "crew": null, "transport": null, "on_overload": null, "buffers": null, "variation": null, "runs": null, "calendar": {"time_zone": "Europe/Berlin", "shifts": [{"start": "06:00", "end": "14:00", "name": "day", "breaks": [{"start": "06:03", "end": "06:10"}], "days": null}], "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "exceptions": [{"date": "2027-03-03", "shifts": [], "note": "Closed"}], "availability": 1.0}, "rules": {"fixed": {"1": "Front"}, "limits": {"area": 2.0}}, "sequencing": {"sequence": "bottleneck", "spacing": {"zoom": "2/3"}, "soft_spacing": {}, "changeovers": {}, "criteria": ["late", "excess", "changeovers", "soft_excess"], "batches": {}, "front": [], "window": "120%", "windows": {}, "bottleneck_tolerance": "2%"}}, "program_version": "0.1.0", "schema_version": 3}');
INSERT INTO "plan_bodies" VALUES(7,'36000000',NULL,'{"date": "2027-03-10", "name": "day", "start": "2027-03-10T05:00:00+00:00", "end": "2027-03-10T13:00:00+00:00", "breaks": [["2027-03-10T05:03:00+00:00", "2027-03-10T05:10:00+00:00"]], "availability": "1"}','{"launches": {"basic": 3}, "plain": false, "options": {"frozen": 5, "hold": [], "carry": false}, "front": [], "back": [], "front_units": [], "started": 0, "carried": [], "version": null, "last_start": null, "restart": null, "lead": [], "started_times": [], "warnings": [], "booking": {"units": {"B-2": 1, "B-1": 2}, "vacates": [], "borrows": []}}','{"date": "2027-03-10", "shift": "day", "status": "feasible", "objective": "cycle_time", "best": 0.6, "lower_bound": null, "gap": null, "smoothing_status": null, "origin": "kept", "solve_seconds": 0.0144, "method": "two-stage", "basis": "weighted", "time_unit": "min", "demand": {"basic": 0, "Gr\u00f6\u00dfe 2": 0}, "alternatives": [], "within": null, "tolerance": null, "margins": [{"model": "basic", "share": 100.0, "max_share": 100.0, "rise": 0.0, "station": null, "limit": 157.66666666666666}, {"model": "Gr\u00f6\u00dfe 2", "share": 0.0, "max_share": 100.0, "rise": 100.0, "station": null, "limit": 157.66666666666666}], "moves": null, "reason": null, "warnings": ["1 order will be late: B-2 by 221 h 1 min.", "the limit of 2 on area can never bind: the total is 1.5"], "shape": "straight", "tie_break": null, "cycle_time": 0.6, "operators": 2, "stations": [{"number": 1, "code": "Front", "tasks": ["1", "4"], "load": 0.5, "utilisation": 83.333333333, "ssal": 0.05, "model_loads": {"basic": 0.5, "Gr\u00f6\u00dfe 2": 1.1}, "copies": 1, "machines": [], "operators": [{"code": "Front", "tasks": ["1", "4"], "load": 0.5}], "shift_time": 1.5}, {"number": 2, "code": "Back", "tasks": ["2", "3"], "load": 0.6, "utilisation": 100.0, "ssal": 0.05, "model_loads": {"basic": 0.6, "Gr\u00f6\u00dfe 2": 0.5}, "copies": 1, "machines": [], "operators": [{"code": "Back", "tasks": ["2", "3"], "load": 0.6}], "shift_time": 1.8}], "machines": {}, "metrics": {"ssal": 0.1, "line_efficiency": 91.666666667, "balance_delay": 8.333333333, "smoothness_index": 0.1, "smoothness_rms": 0.070710678, "mad": 0.05, "system_loss": null, "relatedness": 1.0, "flexibility_ratio": 0.333333333, "flexibility_ratio_direct": 0.5, "bottleneck_deviation": 0.0, "level_deviation": 0.0, "work_overload": 0.0, "violations": 0, "late": 1, "lateness": 13261.2, "excess": 0, "changeovers": 0.5, "changeover_count": 1, "changeover_time": 0.5, "soft_excess": 0, "waiting": 0.0, "finish_time": 2.9}, "sequence": ["basic", "basic", "basic"], "sequence_status": "optimal", "sequence_method": "bottleneck", "sequence_proved": ["late", "lateness", "changeovers", "violations", "level_rule", "bottleneck_deviation", "work_overload"], "lot_size": 1, "pace": 0.6, "bottlenecks": ["Back"], "windows": {"Front": 0.72, "Back": 0.72}, "station_overloads": {"Front": 0.0, "Back": 0.0}, "sequence_violations": [], "outlook": {"transport": "moving", "on_overload": "help", "buffers": {}, "variation": null, "finish_time": 2.9, "shift_end": 473.0, "finish_p50": null, "finish_p95": null, "chance": null, "chance_interval": null, "runs": null, "seed": null, "histogram": null, "mean_overload": null, "stations": [{"station": "Front", "working": 0.517241, "blocked": 0.0, "starved": 0.482759, "holds_up": 0.0}, {"station": "Back", "working": 0.62069, "blocked": 0.0, "starved": 0.37931, "holds_up": 0.0}], "slowest_pace": {"pace": 157.5, "work_overload": 0.0}, "buffer_advice": [], "if_stopped": {"finish_time": 2.9, "later_by": 0.0, "units_over": 0}}, "mix": {"basic": 3, "Gr\u00f6\u00dfe 2": 0}, "carried": [], "booked": [{"id": "B-2", "model": "basic", "quantity": 1, "priority": 0, "due": "2027-03-01T00:00:00Z", "earliest": null, "options": {"colour": "blue"}}, {"id": "B-1", "model": "basic", "quantity": 2, "priority": 0, "due": null, "earliest": null, "options": {"colour": "red"}}], "launches": ["B-2", "B-1", "B-1"], "late_orders": [{"order": "B-2", "due": "2027-03-01T00:00:00Z", "end": "2027-03-10T05:01:12Z", "late_seconds": 795672.0, "overtime_seconds": null}], "unplaced_orders": [], "waits": [{"position": 2, "seconds": 30.0, "reason": "changeover"}], "launch_conditions": [{"position": 2, "changeover_seconds": 30.0, "earliest_seconds": null}], "units": 3, "orders": [], "takt": 157.66666666666666, "planned_start": "2027-03-10T05:00:00Z", "planned_end": "2027-03-10T05:02:54Z", "fit": {"fits": true, "working_time": 473.0, "time_needed": 2.3, "time_with_fill": 2.9, "time_to_spare": 470.7, "time_left": null, "units_over": 0, "overtime": 0.0, "stations_needed": null, "operators_needed": null}, "kept": {"version": 3, "needed_cycle_time": 0.6, "rebalanced_cycle_time": 0.6, "gain": 0.0, "proved": true}, "based_on": 3, "options": {"changeovers": {"colour": "30s"}, "time_limit": 1.0, "threads": 1, "from_orders": true}, "product": "camera", "revision": 2, "settings": {"product": "camera", "stations": [{"number": 1, "code": "Front"}, {"number": 2, "code": "Back"}], "cycle_time": null, "operators": null, "parallel": null, "copies": {}, "shape": null, "crew": null, "transport": null, "on_overload": null, "buffers": null, "variation": null, "runs": null, "calendar": {"time_zone": "Europe/Berlin", "shifts": [{"start": "06:00", "end": "14:00", "name": "day", "breaks": [{"start": "06:03", "end": "06:10"}], "days": null}], "working_days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "exceptions": [{"date": "2027-03-03", "shifts": [], "note": "Closed"}], "availability": 1.0}, "rules": {"fixed": {"1": "Front"}, "limits": {"area": 2.0}}, "sequencing": {"sequence": "bottleneck", "spacing": {"zoom": "2/3"}, "soft_spacing": {}, "changeovers": {}, "criteria": ["late", "excess", "changeovers", "soft_excess"], "batches": {}, "front": [], "window": "120%", "windows": {}, "bottleneck_tolerance": "2%"}}, "program_version": "0.1.0", "schema_version": 3}');
CREATE TABLE plan_demand (
	plan_id INTEGER NOT NULL, 
	model TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	units INTEGER NOT NULL, 
	CONSTRAINT pk_plan_demand PRIMARY KEY (plan_id, model), 
	CONSTRAINT fk_plan_demand_plan_id FOREIGN KEY(plan_id) REFERENCES plans (id)
);
INSERT INTO "plan_demand" VALUES(1,'basic',0,5);
INSERT INTO "plan_demand" VALUES(1,'Größe 2',1,3);
INSERT INTO "plan_demand" VALUES(2,'basic',0,4);
INSERT INTO "plan_demand" VALUES(2,'Größe 2',1,3);
INSERT INTO "plan_demand" VALUES(3,'basic',0,2);
INSERT INTO "plan_demand" VALUES(4,'basic',0,1);
INSERT INTO "plan_demand" VALUES(5,'basic',0,1);
INSERT INTO "plan_demand" VALUES(5,'Größe 2',1,1);
INSERT INTO "plan_demand" VALUES(6,'basic',0,1);
INSERT INTO "plan_demand" VALUES(6,'Größe 2',1,1);
CREATE TABLE plans (
	id INTEGER NOT NULL, 
	line_id INTEGER NOT NULL, 
	version INTEGER NOT NULL, 
	state TEXT NOT NULL, 
	date DATE NOT NULL, 
	shift TEXT NOT NULL, 
	starts_at DATETIME NOT NULL, 
	revision_id INTEGER NOT NULL, 
	layout_id INTEGER NOT NULL, 
	origin TEXT NOT NULL, 
	method TEXT NOT NULL, 
	status TEXT NOT NULL, 
	time_unit TEXT NOT NULL, 
	stations INTEGER NOT NULL, 
	units INTEGER NOT NULL, 
	cycle_time DOUBLE NOT NULL, 
	line_efficiency DOUBLE NOT NULL, 
	ssal DOUBLE NOT NULL, 
	smoothness_index DOUBLE NOT NULL, 
	bottleneck_deviation DOUBLE NOT NULL, 
	level_deviation DOUBLE NOT NULL, 
	work_overload DOUBLE NOT NULL, 
	violations BIGINT NOT NULL, 
	fits BOOLEAN NOT NULL, 
	own_demand BOOLEAN NOT NULL, 
	demand_digest TEXT, 
	job_id TEXT, 
	note TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	created_by TEXT NOT NULL, 
	released_at DATETIME, 
	released_by TEXT, 
	ended_at DATETIME, operators INTEGER DEFAULT '1' NOT NULL, places INTEGER DEFAULT '1' NOT NULL, 
	CONSTRAINT pk_plans PRIMARY KEY (id), 
	CONSTRAINT uq_plans_line_id_version UNIQUE (line_id, version), 
	CONSTRAINT uq_plans_job_id_date_shift UNIQUE (job_id, date, shift), 
	CONSTRAINT ck_plans_state CHECK (state IN ('draft', 'released', 'superseded', 'withdrawn')), 
	CONSTRAINT fk_plans_line_id FOREIGN KEY(line_id) REFERENCES lines (id), 
	CONSTRAINT fk_plans_revision_id FOREIGN KEY(revision_id) REFERENCES revisions (id), 
	CONSTRAINT fk_plans_layout_id FOREIGN KEY(layout_id) REFERENCES layouts (id)
);
INSERT INTO "plans" VALUES(1,1,1,'superseded','2027-03-01','day','2027-03-01 05:00:00.000000',2,1,'solved','two-stage','optimal','min',2,8,0.725,88.793103448,0.2875,0.1625,0.3,0.5,0.69,0,1,0,'d0403607ac4a66f7d17460cfa496882bad07b8e3108fee3d7f4c2ef2a50f0942','06b5e3ec094f413dacea55fd29bcf920','The first plan','2026-12-24 21:22:47.375299','admin','2026-12-24 21:22:47.393032','admin','2026-12-24 21:22:47.770640',2,2);
INSERT INTO "plans" VALUES(2,1,2,'released','2027-03-01','day','2027-03-01 05:00:00.000000',2,1,'kept','two-stage','feasible','min',2,8,0.8,84.375,0.35,0.25,0.3,0.5,0.56,0,1,0,'386b0bde279b2dbeff2bf00dd9911cf7fa372bff84ff34fb3fe8ab0479b5bbc0','fff25e45b7df493f9ec8cc8bf9c732c9','','2026-12-24 21:22:47.759851','admin','2026-12-24 21:22:47.770640','admin',NULL,2,2);
INSERT INTO "plans" VALUES(3,1,3,'released','2027-03-02','day','2027-03-02 05:00:00.000000',2,1,'kept','two-stage','feasible','min',2,7,7.5714285714285711748e-01,86.79245283,0.314285714,0.2,1.02857142857142846992e+00,1.71428571428571419055e+00,8.77142857142857113039e-01,1,1,0,'90285e9750a6b7e45794ec178ea3b8785e86e95fcc9638b81cc171001717f86a','b5f85a654ac043079c46f5131961adb3','','2026-12-24 21:22:47.931371','admin','2026-12-24 21:22:47.945254','admin',NULL,2,2);
INSERT INTO "plans" VALUES(4,1,4,'withdrawn','2027-03-04','day','2027-03-04 05:00:00.000000',2,1,'kept','two-stage','feasible','min',2,1,0.6,91.666666667,0.1,0.1,0.0,0.0,0.0,0,1,1,NULL,'a18a1835a99048878bfaf8ce05169c78','','2026-12-24 21:22:48.072692','admin','2026-12-24 21:22:48.080557','admin','2026-12-24 21:22:48.114401',2,2);
INSERT INTO "plans" VALUES(5,1,5,'draft','2027-03-05','day','2027-03-05 05:00:00.000000',2,1,'solved','two-stage','optimal','min',2,2,0.8,84.375,0.35,0.25,0.3,0.5,0.14,0,1,1,NULL,'c2a843affd6643d68e4382d51ad46bba','','2026-12-24 21:22:48.239177','admin',NULL,NULL,NULL,2,2);
INSERT INTO "plans" VALUES(6,1,6,'released','2027-03-05','day','2027-03-05 05:00:00.000000',2,2,'edited','two-stage','feasible','min',2,2,0.95,71.052631579,0.55,0.55,0.05,0.5,0.0,0,1,1,NULL,NULL,'','2026-12-24 21:22:48.301604','admin','2026-12-24 21:22:49.284901','admin',NULL,2,2);
INSERT INTO "plans" VALUES(7,1,7,'released','2027-03-10','day','2027-03-10 05:00:00.000000',2,1,'kept','two-stage','feasible','min',2,3,0.6,91.666666667,0.1,0.1,0.0,0.0,0.0,0,1,1,NULL,'c4862dff4b714053a6253fd3cd933b8c','','2026-12-24 21:22:48.705963','admin','2026-12-24 21:22:48.720786','admin',NULL,2,2);
CREATE TABLE precedences (
	revision_id INTEGER NOT NULL, 
	task TEXT NOT NULL, 
	predecessor TEXT NOT NULL, 
	model TEXT NOT NULL, 
	CONSTRAINT pk_precedences PRIMARY KEY (revision_id, task, predecessor, model), 
	CONSTRAINT fk_precedences_revision_id_task FOREIGN KEY(revision_id, task) REFERENCES tasks (revision_id, task), 
	CONSTRAINT fk_precedences_revision_id_predecessor FOREIGN KEY(revision_id, predecessor) REFERENCES tasks (revision_id, task)
)
 WITHOUT ROWID

;
INSERT INTO "precedences" VALUES(1,'2','1','');
INSERT INTO "precedences" VALUES(1,'3','2','Größe 2');
INSERT INTO "precedences" VALUES(2,'2','1','');
INSERT INTO "precedences" VALUES(2,'3','2','Größe 2');
INSERT INTO "precedences" VALUES(2,'4','1','');
CREATE TABLE products (
	id INTEGER NOT NULL, 
	code TEXT NOT NULL, 
	revision INTEGER NOT NULL, 
	archived_at DATETIME, 
	CONSTRAINT pk_products PRIMARY KEY (id), 
	CONSTRAINT uq_products_code UNIQUE (code)
);
INSERT INTO "products" VALUES(1,'camera',2,NULL);
INSERT INTO "products" VALUES(2,'old',1,'2026-12-24 21:22:46.031212');
CREATE TABLE queues (
    queue_id TEXT PRIMARY KEY DEFAULT (hex(randomblob(16))),
    name TEXT NOT NULL UNIQUE,
    concurrency INTEGER,
    worker_concurrency INTEGER,
    rate_limit_max INTEGER,
    rate_limit_period_sec REAL,
    priority_enabled BOOLEAN NOT NULL DEFAULT FALSE,
    partition_queue BOOLEAN NOT NULL DEFAULT FALSE,
    polling_interval_sec REAL NOT NULL DEFAULT 1.0,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL, "partition_concurrency" INTEGER DEFAULT NULL, "partition_worker_concurrency" INTEGER DEFAULT NULL, "partition_rate_limit_max" INTEGER DEFAULT NULL, "partition_rate_limit_period_sec" REAL DEFAULT NULL);
INSERT INTO "queues" VALUES('4088D4566170A215F994760431945ACE','short',NULL,1,NULL,NULL,1,0,0.15,1798147365000,1798147365484,'taktline',NULL,NULL,NULL,NULL);
INSERT INTO "queues" VALUES('9802D897DCE389D5EB8D6A7370425604','long',NULL,1,NULL,NULL,1,0,0.5,1798147365000,1798147365491,'taktline',NULL,NULL,NULL,NULL);
CREATE TABLE restores (
	id INTEGER NOT NULL, 
	restored_at DATETIME NOT NULL, 
	series TEXT NOT NULL, 
	CONSTRAINT pk_restores PRIMARY KEY (id)
);
INSERT INTO "restores" VALUES(1,'2026-12-24 21:22:49.344500','r1a2a9ef6980');
CREATE TABLE revisions (
	id INTEGER NOT NULL, 
	product_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	time_unit TEXT NOT NULL, 
	model_count INTEGER NOT NULL, 
	task_count INTEGER NOT NULL, 
	digest TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	created_by TEXT NOT NULL, 
	CONSTRAINT pk_revisions PRIMARY KEY (id), 
	CONSTRAINT uq_revisions_product_id_number UNIQUE (product_id, number), 
	CONSTRAINT fk_revisions_product_id FOREIGN KEY(product_id) REFERENCES products (id)
);
INSERT INTO "revisions" VALUES(1,1,1,'min',2,3,'03f8b2e03bebade430bf8525c6f70cf58bec253d2a9ab1020f65bed5c6c800fe','2026-12-24 21:22:45.596341','admin');
INSERT INTO "revisions" VALUES(2,1,2,'min',2,4,'2b54ec1586cf7bfc2adf75aa3cb8eaeba527a1aa5fe886af155d74f882b77947','2026-12-24 21:22:45.612303','admin');
INSERT INTO "revisions" VALUES(3,2,1,'s',1,1,'d10dd0daefe523be96aa8c0dbbd36499b403e6e57fa37d3e7cf8d61c921b645b','2026-12-24 21:22:45.624534','admin');
CREATE TABLE sign_ins (
	digest TEXT NOT NULL, 
	key_id INTEGER NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_sign_ins PRIMARY KEY (digest), 
	CONSTRAINT fk_sign_ins_key_id FOREIGN KEY(key_id) REFERENCES api_keys (id)
);
INSERT INTO "sign_ins" VALUES('caf9b1e6d5fab4d7dccf0b33a5c5a375737fe5cd1d2e9908ce82b0241c9210ca',1,'2026-12-25 09:22:45.529800');
CREATE TABLE slots (
	plan_id INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	unit_id TEXT NOT NULL, 
	planned_start DATETIME NOT NULL, 
	planned_end DATETIME NOT NULL, 
	CONSTRAINT pk_slots PRIMARY KEY (plan_id, position), 
	CONSTRAINT uq_slots_unit_id_plan_id UNIQUE (unit_id, plan_id), 
	CONSTRAINT fk_slots_plan_id FOREIGN KEY(plan_id) REFERENCES plans (id), 
	CONSTRAINT fk_slots_unit_id FOREIGN KEY(unit_id) REFERENCES units (id)
);
INSERT INTO "slots" VALUES(1,1,'L1-000001','2027-03-01 05:00:00.000000','2027-03-01 05:01:27.000000');
INSERT INTO "slots" VALUES(1,2,'L1-000002','2027-03-01 05:00:43.500000','2027-03-01 05:02:10.500000');
INSERT INTO "slots" VALUES(1,3,'L1-000003','2027-03-01 05:01:27.000000','2027-03-01 05:02:54.000000');
INSERT INTO "slots" VALUES(1,4,'L1-000004','2027-03-01 05:02:10.500000','2027-03-01 05:10:37.500000');
INSERT INTO "slots" VALUES(1,5,'L1-000005','2027-03-01 05:02:54.000000','2027-03-01 05:11:21.000000');
INSERT INTO "slots" VALUES(1,6,'L1-000006','2027-03-01 05:10:37.500000','2027-03-01 05:12:04.500000');
INSERT INTO "slots" VALUES(1,7,'L1-000007','2027-03-01 05:11:21.000000','2027-03-01 05:12:48.000000');
INSERT INTO "slots" VALUES(1,8,'L1-000008','2027-03-01 05:12:04.500000','2027-03-01 05:13:31.500000');
INSERT INTO "slots" VALUES(2,1,'L1-000001','2027-03-01 05:00:00.000000','2027-03-01 05:01:27.000000');
INSERT INTO "slots" VALUES(2,2,'L1-000002','2027-03-01 05:00:43.500000','2027-03-01 05:02:10.500000');
INSERT INTO "slots" VALUES(2,3,'L1-000003','2027-03-01 05:01:27.000000','2027-03-01 05:02:54.000000');
INSERT INTO "slots" VALUES(2,4,'L1-000005','2027-03-01 05:10:48.000000','2027-03-01 05:12:24.000000');
INSERT INTO "slots" VALUES(2,5,'L1-000006','2027-03-01 05:11:36.000000','2027-03-01 05:13:12.000000');
INSERT INTO "slots" VALUES(2,6,'L1-000007','2027-03-01 05:12:24.000000','2027-03-01 05:14:00.000000');
INSERT INTO "slots" VALUES(2,7,'L1-000008','2027-03-01 05:13:12.000000','2027-03-01 05:14:48.000000');
INSERT INTO "slots" VALUES(2,8,'L1-000009','2027-03-01 05:14:00.000000','2027-03-01 05:15:36.000000');
INSERT INTO "slots" VALUES(3,1,'L1-000005','2027-03-02 05:00:00.000000','2027-03-02 05:01:30.857142');
INSERT INTO "slots" VALUES(3,2,'L1-000007','2027-03-02 05:00:45.428571','2027-03-02 05:02:16.285714');
INSERT INTO "slots" VALUES(3,3,'L1-000009','2027-03-02 05:01:30.857142','2027-03-02 05:10:01.714285');
INSERT INTO "slots" VALUES(3,4,'L1-000006','2027-03-02 05:02:16.285714','2027-03-02 05:10:47.142857');
INSERT INTO "slots" VALUES(3,5,'L1-000008','2027-03-02 05:10:01.714285','2027-03-02 05:11:32.571428');
INSERT INTO "slots" VALUES(3,6,'L1-000010','2027-03-02 05:10:47.142857','2027-03-02 05:12:18.000000');
INSERT INTO "slots" VALUES(3,7,'L1-000011','2027-03-02 05:11:32.571428','2027-03-02 05:13:03.428571');
INSERT INTO "slots" VALUES(4,1,'L1-000012','2027-03-04 05:00:00.000000','2027-03-04 20:53:00.000000');
INSERT INTO "slots" VALUES(7,1,'L1-000013','2027-03-10 05:00:00.000000','2027-03-10 05:01:12.000000');
INSERT INTO "slots" VALUES(7,2,'L1-000014','2027-03-10 05:01:06.000000','2027-03-10 05:02:18.000000');
INSERT INTO "slots" VALUES(7,3,'L1-000015','2027-03-10 05:01:42.000000','2027-03-10 05:02:54.000000');
INSERT INTO "slots" VALUES(6,1,'L1-000016','2027-03-05 05:00:00.000000','2027-03-05 05:01:54.000000');
INSERT INTO "slots" VALUES(6,2,'L1-000017','2027-03-05 05:00:57.000000','2027-03-05 05:02:51.000000');
CREATE TABLE stations (
	line_id INTEGER NOT NULL, 
	code TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	CONSTRAINT pk_stations PRIMARY KEY (line_id, code), 
	CONSTRAINT uq_stations_line_id_number UNIQUE (line_id, number), 
	CONSTRAINT fk_stations_line_id FOREIGN KEY(line_id) REFERENCES lines (id)
);
INSERT INTO "stations" VALUES(1,'Front',1);
INSERT INTO "stations" VALUES(1,'Back',2);
CREATE TABLE streams (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    "offset" INTEGER NOT NULL, function_id INTEGER NOT NULL DEFAULT 0, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key, "offset"),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE task_attributes (
	revision_id INTEGER NOT NULL, 
	task TEXT NOT NULL, 
	attribute TEXT NOT NULL, 
	number DOUBLE, 
	text TEXT, 
	CONSTRAINT pk_task_attributes PRIMARY KEY (revision_id, task, attribute), 
	CONSTRAINT fk_task_attributes_revision_id_task FOREIGN KEY(revision_id, task) REFERENCES tasks (revision_id, task)
);
INSERT INTO "task_attributes" VALUES(1,'1','area',1.5,NULL);
INSERT INTO "task_attributes" VALUES(1,'2','tool',NULL,'press');
INSERT INTO "task_attributes" VALUES(2,'1','area',1.5,NULL);
INSERT INTO "task_attributes" VALUES(2,'2','tool',NULL,'press');
CREATE TABLE task_times (
	revision_id INTEGER NOT NULL, 
	task TEXT NOT NULL, 
	model TEXT NOT NULL, 
	micros BIGINT NOT NULL, 
	CONSTRAINT pk_task_times PRIMARY KEY (revision_id, task, model)
)
 WITHOUT ROWID

;
INSERT INTO "task_times" VALUES(1,'1','Größe 2',42000000);
INSERT INTO "task_times" VALUES(1,'1','basic',6000000);
INSERT INTO "task_times" VALUES(1,'2','Größe 2',12000000);
INSERT INTO "task_times" VALUES(1,'3','Größe 2',18000000);
INSERT INTO "task_times" VALUES(1,'3','basic',36000000);
INSERT INTO "task_times" VALUES(2,'1','Größe 2',42000000);
INSERT INTO "task_times" VALUES(2,'1','basic',6000000);
INSERT INTO "task_times" VALUES(2,'2','Größe 2',12000000);
INSERT INTO "task_times" VALUES(2,'3','Größe 2',18000000);
INSERT INTO "task_times" VALUES(2,'3','basic',36000000);
INSERT INTO "task_times" VALUES(2,'4','Größe 2',24000000);
INSERT INTO "task_times" VALUES(2,'4','basic',24000000);
INSERT INTO "task_times" VALUES(3,'1','A',30000000);
CREATE TABLE tasks (
	revision_id INTEGER NOT NULL, 
	task TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	CONSTRAINT pk_tasks PRIMARY KEY (revision_id, task), 
	CONSTRAINT fk_tasks_revision_id FOREIGN KEY(revision_id) REFERENCES revisions (id)
);
INSERT INTO "tasks" VALUES(1,'1',1,'Fit the ''lens''');
INSERT INTO "tasks" VALUES(1,'2',2,'镜头');
INSERT INTO "tasks" VALUES(1,'3',3,'');
INSERT INTO "tasks" VALUES(2,'1',1,'Fit the ''lens''');
INSERT INTO "tasks" VALUES(2,'2',2,'镜头');
INSERT INTO "tasks" VALUES(2,'3',3,'');
INSERT INTO "tasks" VALUES(2,'4',4,'');
INSERT INTO "tasks" VALUES(3,'1',1,'');
CREATE TABLE unit_counters (
	line_id INTEGER NOT NULL, 
	issued BIGINT NOT NULL, 
	mark TEXT NOT NULL, 
	CONSTRAINT pk_unit_counters PRIMARY KEY (line_id), 
	CONSTRAINT fk_unit_counters_line_id FOREIGN KEY(line_id) REFERENCES lines (id)
);
INSERT INTO "unit_counters" VALUES(1,17,'40966db003e347f1946e41ca7156413f');
CREATE TABLE unit_events (
	id INTEGER NOT NULL, 
	line_id INTEGER NOT NULL, 
	event_id TEXT NOT NULL, 
	unit_id TEXT NOT NULL, 
	type TEXT NOT NULL, 
	at DATETIME NOT NULL, 
	received_at DATETIME NOT NULL, 
	received_from TEXT NOT NULL, 
	CONSTRAINT pk_unit_events PRIMARY KEY (id), 
	CONSTRAINT uq_unit_events_line_id_event_id UNIQUE (line_id, event_id), 
	CONSTRAINT fk_unit_events_line_id FOREIGN KEY(line_id) REFERENCES lines (id), 
	CONSTRAINT fk_unit_events_unit_id FOREIGN KEY(unit_id) REFERENCES units (id)
);
INSERT INTO "unit_events" VALUES(1,1,'e0','L1-000001','started','2027-03-01 05:00:00.000000','2026-12-24 21:22:47.547347','admin');
INSERT INTO "unit_events" VALUES(2,1,'e1','L1-000002','started','2027-03-01 05:01:00.000000','2026-12-24 21:22:47.547347','admin');
INSERT INTO "unit_events" VALUES(3,1,'e2','L1-000001','completed','2027-03-01 05:02:00.000000','2026-12-24 21:22:47.547347','admin');
INSERT INTO "unit_events" VALUES(4,1,'e3','L1-000002','scrapped','2027-03-01 05:03:00.000000','2026-12-24 21:22:47.547347','admin');
INSERT INTO "unit_events" VALUES(5,1,'e4','L1-000003','started','2027-03-01 05:04:00.000000','2026-12-24 21:22:47.547347','admin');
INSERT INTO "unit_events" VALUES(6,1,'e5','L1-000003','held','2027-03-01 05:05:00.000000','2026-12-24 21:22:47.547347','admin');
INSERT INTO "unit_events" VALUES(7,1,'e6','L1-000003','resumed','2027-03-01 05:06:00.000000','2026-12-24 21:22:47.547347','admin');
INSERT INTO "unit_events" VALUES(8,1,'e7','L1-000003','started','2027-03-01 05:07:00.000000','2026-12-24 21:22:47.547347','admin');
INSERT INTO "unit_events" VALUES(9,1,'e8','L1-000004','held','2027-03-01 05:08:00.000000','2026-12-24 21:22:47.547347','admin');
INSERT INTO "unit_events" VALUES(10,1,'wrong','L1-000005','started','2031-01-01 00:00:00.000000','2026-12-24 21:22:47.547347','admin');
CREATE TABLE units (
	id TEXT NOT NULL, 
	line_id INTEGER NOT NULL, 
	model TEXT NOT NULL, 
	order_id TEXT, 
	replaces TEXT, 
	date DATE NOT NULL, 
	shift TEXT NOT NULL, 
	origin_date DATE NOT NULL, 
	origin_shift TEXT NOT NULL, 
	counted BOOLEAN NOT NULL, 
	dropped BOOLEAN NOT NULL, 
	state TEXT NOT NULL, 
	launched_at DATETIME, 
	started_at DATETIME, 
	finished_at DATETIME, 
	oddities JSON, serial TEXT, 
	CONSTRAINT pk_units PRIMARY KEY (id), 
	CONSTRAINT fk_units_line_id FOREIGN KEY(line_id) REFERENCES lines (id)
);
INSERT INTO "units" VALUES('L1-000001',1,'basic','SO-1',NULL,'2027-03-01','day','2027-03-01','day',1,0,'completed','2027-03-01 05:00:00.000000','2027-03-01 05:00:00.000000','2027-03-01 05:02:00.000000',NULL,NULL);
INSERT INTO "units" VALUES('L1-000002',1,'Größe 2','SO-2',NULL,'2027-03-01','day','2027-03-01','day',0,0,'scrapped','2027-03-01 05:01:00.000000','2027-03-01 05:01:00.000000','2027-03-01 05:03:00.000000',NULL,NULL);
INSERT INTO "units" VALUES('L1-000003',1,'basic','SO-1',NULL,'2027-03-01','day','2027-03-01','day',1,0,'started','2027-03-01 05:04:00.000000','2027-03-01 05:04:00.000000',NULL,'["started twice"]',NULL);
INSERT INTO "units" VALUES('L1-000004',1,'basic','SO-1',NULL,'2027-03-01','day','2027-03-01','day',0,1,'held',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000005',1,'Größe 2','SO-2',NULL,'2027-03-02','day','2027-03-01','day',1,0,'planned',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000006',1,'basic','SO-1',NULL,'2027-03-02','day','2027-03-01','day',1,0,'planned',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000007',1,'Größe 2','SO-2',NULL,'2027-03-02','day','2027-03-01','day',1,0,'planned',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000008',1,'basic','SO-1',NULL,'2027-03-02','day','2027-03-01','day',1,0,'planned',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000009',1,'Größe 2','SO-2','L1-000002','2027-03-02','day','2027-03-01','day',1,0,'planned',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000010',1,'basic',NULL,NULL,'2027-03-02','day','2027-03-02','day',1,0,'planned',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000011',1,'basic',NULL,NULL,'2027-03-02','day','2027-03-02','day',1,0,'planned',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000012',1,'basic',NULL,NULL,'2027-03-04','day','2027-03-04','day',0,1,'planned',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000013',1,'basic','B-2',NULL,'2027-03-10','day','1900-01-01','',1,0,'planned',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000014',1,'basic','B-1',NULL,'2027-03-10','day','1900-01-01','',1,0,'planned',NULL,NULL,NULL,NULL,'V1');
INSERT INTO "units" VALUES('L1-000015',1,'basic','B-1',NULL,'2027-03-10','day','1900-01-01','',1,0,'planned',NULL,NULL,NULL,NULL,'V2');
INSERT INTO "units" VALUES('L1-000016',1,'basic',NULL,NULL,'2027-03-05','day','2027-03-05','day',1,0,'planned',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "units" VALUES('L1-000017',1,'Größe 2',NULL,NULL,'2027-03-05','day','2027-03-05','day',1,0,'planned',NULL,NULL,NULL,NULL,NULL);
CREATE TABLE webhooks (
	id INTEGER NOT NULL, 
	url TEXT NOT NULL, 
	types JSON NOT NULL, 
	line TEXT, 
	secret TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	disabled_at DATETIME, held_until DATETIME, 
	CONSTRAINT pk_webhooks PRIMARY KEY (id)
);
INSERT INTO "webhooks" VALUES(1,'http://127.0.0.1:49813/hooks','["job.failed", "plan.released", "plan.superseded", "plan.withdrawn"]',NULL,'whsec_AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=','2026-12-24 21:22:45.785952',NULL,NULL);
INSERT INTO "webhooks" VALUES(2,'http://127.0.0.1:49813/hooks','["plan.released"]','L1','whsec_AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=','2026-12-24 21:22:49.262827','2026-12-24 21:22:49.305312',NULL);
CREATE TABLE workers (
	id TEXT NOT NULL, 
	host TEXT NOT NULL, 
	alive_until DATETIME NOT NULL, 
	CONSTRAINT pk_workers PRIMARY KEY (id)
);
INSERT INTO "workers" VALUES('worker-1','plant-server','2026-12-24 21:22:49.342985');
CREATE TABLE workflow_events (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events_history (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, function_id, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_input (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    inputs TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_input" VALUES('a333a4978ff144e68ee7384def814a96','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCBhMzMzYTQ5NzhmZjE0NGU2OGVlNzM4NGRlZjgxNGE5NpSFlIwGa3dhcmdzlH2UdS4=',1798147365000);
INSERT INTO "workflow_input" VALUES('dc23399228bd45a28dda1d73649177d6','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCBkYzIzMzk5MjI4YmQ0NWEyOGRkYTFkNzM2NDkxNzdkNpSFlIwGa3dhcmdzlH2UdS4=',1798147366000);
INSERT INTO "workflow_input" VALUES('06b5e3ec094f413dacea55fd29bcf920','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCAwNmI1ZTNlYzA5NGY0MTNkYWNlYTU1ZmQyOWJjZjkyMJSFlIwGa3dhcmdzlH2UdS4=',1798147366000);
INSERT INTO "workflow_input" VALUES('fff25e45b7df493f9ec8cc8bf9c732c9','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCBmZmYyNWU0NWI3ZGY0OTNmOWVjOGNjOGJmOWM3MzJjOZSFlIwGa3dhcmdzlH2UdS4=',1798147367000);
INSERT INTO "workflow_input" VALUES('b5f85a654ac043079c46f5131961adb3','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCBiNWY4NWE2NTRhYzA0MzA3OWM0NmY1MTMxOTYxYWRiM5SFlIwGa3dhcmdzlH2UdS4=',1798147367000);
INSERT INTO "workflow_input" VALUES('a18a1835a99048878bfaf8ce05169c78','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCBhMThhMTgzNWE5OTA0ODg3OGJmYWY4Y2UwNTE2OWM3OJSFlIwGa3dhcmdzlH2UdS4=',1798147368000);
INSERT INTO "workflow_input" VALUES('c2a843affd6643d68e4382d51ad46bba','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCBjMmE4NDNhZmZkNjY0M2Q2OGU0MzgyZDUxYWQ0NmJiYZSFlIwGa3dhcmdzlH2UdS4=',1798147368000);
INSERT INTO "workflow_input" VALUES('970c8d24754d46d699e14251283b9502','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCA5NzBjOGQyNDc1NGQ0NmQ2OTllMTQyNTEyODNiOTUwMpSFlIwGa3dhcmdzlH2UdS4=',1798147368000);
INSERT INTO "workflow_input" VALUES('4cae965fc20b45669ede019d790462cc','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCA0Y2FlOTY1ZmMyMGI0NTY2OWVkZTAxOWQ3OTA0NjJjY5SFlIwGa3dhcmdzlH2UdS4=',1798147368000);
INSERT INTO "workflow_input" VALUES('c4862dff4b714053a6253fd3cd933b8c','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCBjNDg2MmRmZjRiNzE0MDUzYTYyNTNmZDNjZDkzM2I4Y5SFlIwGa3dhcmdzlH2UdS4=',1798147368000);
INSERT INTO "workflow_input" VALUES('60f3e0304f4443a4bd84a3ef5a0b3cae','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCA2MGYzZTAzMDRmNDQ0M2E0YmQ4NGEzZWY1YTBiM2NhZZSFlIwGa3dhcmdzlH2UdS4=',1798147369000);
INSERT INTO "workflow_input" VALUES('10a5137c117d4b09938c8cc2b3638c28','gASVPAAAAAAAAAB9lCiMBGFyZ3OUjCAxMGE1MTM3YzExN2Q0YjA5OTM4YzhjYzJiMzYzOGMyOJSFlIwGa3dhcmdzlH2UdS4=',1798147369000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_output" VALUES('a333a4978ff144e68ee7384def814a96','gAROLg==',NULL,1798147366000);
INSERT INTO "workflow_output" VALUES('dc23399228bd45a28dda1d73649177d6','gAROLg==',NULL,1798147366000);
INSERT INTO "workflow_output" VALUES('06b5e3ec094f413dacea55fd29bcf920','gAROLg==',NULL,1798147367000);
INSERT INTO "workflow_output" VALUES('fff25e45b7df493f9ec8cc8bf9c732c9','gAROLg==',NULL,1798147367000);
INSERT INTO "workflow_output" VALUES('b5f85a654ac043079c46f5131961adb3','gAROLg==',NULL,1798147367000);
INSERT INTO "workflow_output" VALUES('a18a1835a99048878bfaf8ce05169c78','gAROLg==',NULL,1798147368000);
INSERT INTO "workflow_output" VALUES('c2a843affd6643d68e4382d51ad46bba','gAROLg==',NULL,1798147368000);
INSERT INTO "workflow_output" VALUES('970c8d24754d46d699e14251283b9502','gAROLg==',NULL,1798147368000);
INSERT INTO "workflow_output" VALUES('4cae965fc20b45669ede019d790462cc','gAROLg==',NULL,1798147368000);
INSERT INTO "workflow_output" VALUES('c4862dff4b714053a6253fd3cd933b8c','gAROLg==',NULL,1798147368000);
CREATE TABLE workflow_schedules (
    schedule_id TEXT PRIMARY KEY,
    schedule_name TEXT NOT NULL UNIQUE,
    workflow_name TEXT NOT NULL,
    workflow_class_name TEXT,
    schedule TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'ACTIVE',
    context TEXT NOT NULL
, "last_fired_at" TEXT DEFAULT NULL, "automatic_backfill" BOOLEAN NOT NULL DEFAULT FALSE, "cron_timezone" TEXT DEFAULT NULL, "queue_name" TEXT DEFAULT NULL, "application_name" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL, "queue_partition_key" TEXT DEFAULT NULL);
CREATE TABLE workflow_status (
    workflow_uuid TEXT PRIMARY KEY,
    status TEXT,
    name TEXT,
    authenticated_user TEXT,
    assumed_role TEXT,
    authenticated_roles TEXT,
    request TEXT,
    output TEXT,
    error TEXT,
    executor_id TEXT,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    application_version TEXT,
    application_id TEXT,
    class_name TEXT DEFAULT NULL,
    config_name TEXT DEFAULT NULL,
    recovery_attempts INTEGER DEFAULT 0,
    queue_name TEXT,
    workflow_timeout_ms INTEGER,
    workflow_deadline_epoch_ms INTEGER,
    inputs TEXT,
    started_at_epoch_ms INTEGER,
    deduplication_id TEXT,
    priority INTEGER NOT NULL DEFAULT 0
, queue_partition_key TEXT, forked_from TEXT, "owner_xid" TEXT DEFAULT NULL, "parent_workflow_id" TEXT DEFAULT NULL, "serialization" TEXT DEFAULT NULL, "delay_until_epoch_ms" BIGINT DEFAULT NULL, "was_forked_from" BOOLEAN NOT NULL DEFAULT FALSE, "rate_limited" BOOLEAN NOT NULL DEFAULT FALSE, "completed_at" BIGINT, "attributes" TEXT, "schedule_name" TEXT, "debounce_deadline_epoch_ms" BIGINT DEFAULT NULL, "is_debounced" BOOLEAN NOT NULL DEFAULT FALSE, "application_name" TEXT DEFAULT NULL, "creator_xid" TEXT DEFAULT NULL, "suspend_key" TEXT DEFAULT NULL, "archive_pending" BOOLEAN DEFAULT NULL, "result_waiter_ids" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL);
INSERT INTO "workflow_status" VALUES('a333a4978ff144e68ee7384def814a96','SUCCESS','job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-6e6142573824',1798147365000,1798147366000,'1',NULL,NULL,NULL,1,'short',NULL,NULL,NULL,1798147366000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1798147366000,'null',NULL,NULL,0,'taktline','f5ff4846-19ac-49b3-99ec-0d445f90256c',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('dc23399228bd45a28dda1d73649177d6','SUCCESS','job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-6e6142573824',1798147366000,1798147366000,'1',NULL,NULL,NULL,1,'short',NULL,NULL,NULL,1798147366000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1798147366000,'null',NULL,NULL,0,'taktline','321e2c55-975e-46f1-a719-5101a543b382',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('06b5e3ec094f413dacea55fd29bcf920','SUCCESS','job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-6e6142573824',1798147366000,1798147367000,'1',NULL,NULL,NULL,1,'short',NULL,NULL,NULL,1798147366000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1798147367000,'null',NULL,NULL,0,'taktline','f1711bc8-4455-45c5-8d80-7f90707c71e8',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('fff25e45b7df493f9ec8cc8bf9c732c9','SUCCESS','job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-6e6142573824',1798147367000,1798147367000,'1',NULL,NULL,NULL,1,'short',NULL,NULL,NULL,1798147367000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1798147367000,'null',NULL,NULL,0,'taktline','7baeb7e4-0627-49d3-9f13-4f4d9c0ff58d',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('b5f85a654ac043079c46f5131961adb3','SUCCESS','job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-6e6142573824',1798147367000,1798147367000,'1',NULL,NULL,NULL,1,'short',NULL,NULL,NULL,1798147367000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1798147367000,'null',NULL,NULL,0,'taktline','6c2b0d11-b3c9-4471-8254-2a630d34ee27',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('a18a1835a99048878bfaf8ce05169c78','SUCCESS','job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-6e6142573824',1798147368000,1798147368000,'1',NULL,NULL,NULL,1,'short',NULL,NULL,NULL,1798147368000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1798147368000,'null',NULL,NULL,0,'taktline','dbdb3edf-7331-4002-99de-7dcf23942f96',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('c2a843affd6643d68e4382d51ad46bba','SUCCESS','job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-6e6142573824',1798147368000,1798147368000,'1',NULL,NULL,NULL,1,'short',NULL,NULL,NULL,1798147368000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1798147368000,'null',NULL,NULL,0,'taktline','31092b0b-e4b8-49f7-8e87-fe2bb7c6b0f0',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('970c8d24754d46d699e14251283b9502','SUCCESS','job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-6e6142573824',1798147368000,1798147368000,'1',NULL,NULL,NULL,1,'short',NULL,NULL,NULL,1798147368000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1798147368000,'null',NULL,NULL,0,'taktline','d5a56428-f27f-495c-a08f-0517af57f0f8',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('4cae965fc20b45669ede019d790462cc','SUCCESS','job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-6e6142573824',1798147368000,1798147368000,'1',NULL,NULL,NULL,1,'short',NULL,NULL,NULL,1798147368000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1798147368000,'null',NULL,NULL,0,'taktline','d12112ec-e33f-476a-a456-b196f62c3e83',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('c4862dff4b714053a6253fd3cd933b8c','SUCCESS','job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-6e6142573824',1798147368000,1798147368000,'1',NULL,NULL,NULL,1,'short',NULL,NULL,NULL,1798147368000,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,1798147368000,'null',NULL,NULL,0,'taktline','fca8291f-e9e9-4c7f-91bf-b8d6ac547a52',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('60f3e0304f4443a4bd84a3ef5a0b3cae','ENQUEUED','job',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1798147369000,1798147369000,'1',NULL,NULL,NULL,0,'short',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,NULL,'null',NULL,NULL,0,'taktline','645c623a-65d9-4f92-86f4-6f9d0b768202',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('10a5137c117d4b09938c8cc2b3638c28','ENQUEUED','job',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1798147369000,1798147369000,'1',NULL,NULL,NULL,0,'short',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'py_pickle',NULL,0,0,NULL,'null',NULL,NULL,0,'taktline','c72e105e-2af9-49a4-88bb-7a8318270973',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX ix_idempotency_keys_created_at ON idempotency_keys (created_at);
CREATE INDEX ix_events_type_position ON events (type, position);
CREATE INDEX ix_events_line_position ON events (line, position);
CREATE INDEX ix_deliveries_due_at ON deliveries (due_at);
CREATE INDEX ix_delivery_attempts_delivery_id ON delivery_attempts (delivery_id);
CREATE INDEX ix_lines_product_id ON lines (product_id);
CREATE INDEX ix_units_line_id_date_shift ON units (line_id, date, shift);
CREATE INDEX ix_units_line_id_origin_date_origin_shift ON units (line_id, origin_date, origin_shift);
CREATE UNIQUE INDEX uq_plans_released ON plans (line_id, date, shift) WHERE state = 'released';
CREATE INDEX ix_plans_line_id_state_starts_at ON plans (line_id, state, starts_at);
CREATE INDEX ix_plans_line_id_id_released_at_ended_at ON plans (line_id, id, released_at, ended_at);
CREATE INDEX ix_plans_state_id ON plans (state, id);
CREATE INDEX ix_plans_method_id ON plans (method, id);
CREATE INDEX ix_plans_revision_id_id ON plans (revision_id, id);
CREATE INDEX ix_plans_date_starts_at_id ON plans (date, starts_at, id);
CREATE INDEX ix_plans_line_id_date_starts_at_id ON plans (line_id, date, starts_at, id);
CREATE INDEX ix_plans_cycle_time_id ON plans (cycle_time, id);
CREATE INDEX ix_plans_line_id_cycle_time_id ON plans (line_id, cycle_time, id);
CREATE INDEX ix_plans_line_efficiency_id ON plans (line_efficiency, id);
CREATE INDEX ix_plans_line_id_line_efficiency_id ON plans (line_id, line_efficiency, id);
CREATE INDEX ix_plans_ssal_id ON plans (ssal, id);
CREATE INDEX ix_plans_line_id_ssal_id ON plans (line_id, ssal, id);
CREATE INDEX ix_plan_demand_model_plan_id ON plan_demand (model, plan_id);
CREATE INDEX ix_unit_events_line_id_id ON unit_events (line_id, id);
CREATE INDEX ix_unit_events_unit_id ON unit_events (unit_id);
CREATE INDEX ix_jobs_created_at_id ON jobs (created_at, id);
CREATE INDEX ix_jobs_state_created_at ON jobs (state, created_at);
CREATE INDEX ix_event_voids_line_id_voided_id ON event_voids (line_id, voided_id);
CREATE INDEX ix_orders_line_id_id ON orders (line_id, id);
CREATE INDEX ix_order_serials_order_id_position ON order_serials (order_id, position);
CREATE INDEX ix_units_line_id_order_id ON units (line_id, order_id);
CREATE INDEX ix_units_line_id_serial ON units (line_id, serial);
CREATE INDEX workflow_status_created_at_index ON workflow_status (created_at);
CREATE INDEX idx_workflow_topic ON notifications (destination_uuid, topic);
CREATE INDEX "idx_workflow_status_delayed" ON "workflow_status" ("delay_until_epoch_ms") WHERE status = 'DELAYED';
CREATE INDEX "idx_workflow_status_forked_from" ON "workflow_status" ("forked_from") WHERE "forked_from" IS NOT NULL;
CREATE INDEX "idx_workflow_status_parent_workflow_id" ON "workflow_status" ("parent_workflow_id") WHERE "parent_workflow_id" IS NOT NULL;
CREATE UNIQUE INDEX "uq_workflow_status_dedup_id" ON "workflow_status" ("queue_name", "deduplication_id") WHERE "deduplication_id" IS NOT NULL;
CREATE INDEX "idx_workflow_status_pending" ON "workflow_status" ("created_at") WHERE "status" = 'PENDING';
CREATE INDEX "idx_workflow_status_failed" ON "workflow_status" ("status", "created_at") WHERE "status" IN ('ERROR', 'CANCELLED', 'MAX_RECOVERY_ATTEMPTS_EXCEEDED');
CREATE INDEX "idx_workflow_status_rate_limited" ON "workflow_status" ("queue_name", "started_at_epoch_ms") WHERE "rate_limited" = TRUE;
CREATE INDEX "idx_workflow_status_completed_at" ON "workflow_status" ("completed_at") WHERE "completed_at" IS NOT NULL;
CREATE INDEX "idx_workflow_status_started_at" ON "workflow_status" ("started_at_epoch_ms") WHERE "started_at_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_workflow_status_schedule_name" ON "workflow_status" ("schedule_name") WHERE "schedule_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_owner_version"
    ON application_versions ("application_name", "version_name")
    WHERE "application_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_unclaimed_version"
    ON application_versions ("version_name")
    WHERE "application_name" IS NULL;
CREATE INDEX idx_workflow_input_retention
    ON workflow_input (retention_timestamp);
CREATE INDEX idx_workflow_output_retention
    ON workflow_output (retention_timestamp);
CREATE INDEX idx_operation_outputs_retention
    ON operation_outputs (retention_timestamp);
CREATE INDEX "idx_workflow_status_in_flight_v2" ON "workflow_status" ("queue_name", "status", "priority", "created_at", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING');
CREATE INDEX "idx_workflow_status_partition_dequeue_v3" ON "workflow_status" ("queue_name", "status", "queue_partition_key", "priority", "created_at", "workflow_uuid", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING') AND "queue_partition_key" IS NOT NULL;
CREATE INDEX "idx_operation_outputs_completed_at_function_name_v2" ON "operation_outputs" ("completed_at_epoch_ms", "function_name", "application_name");
CREATE INDEX "idx_application_versions_timestamp" ON "application_versions" ("version_timestamp" DESC);
CREATE INDEX "idx_application_versions_owner_timestamp" ON "application_versions" ("application_name", "version_timestamp" DESC);
CREATE INDEX "idx_workflow_status_suspended" ON "workflow_status" ("delay_until_epoch_ms") WHERE "status" = 'SUSPENDED';
CREATE INDEX "idx_workflow_status_deadline_v2" ON "workflow_status" ("workflow_deadline_epoch_ms") WHERE "status" IN ('ENQUEUED', 'PENDING', 'DELAYED', 'SUSPENDED') AND "workflow_deadline_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_external_objects_store_created_at" ON "external_objects" ("store_id", "created_at");
CREATE INDEX "idx_workflow_status_archive_pending" ON "workflow_status" ("application_name", "completed_at", "workflow_uuid") WHERE "archive_pending" IS TRUE;
CREATE INDEX "idx_workflow_status_object" ON "workflow_status" ("object_name", "created_at", "application_name") WHERE "object_name" IS NOT NULL;
CREATE INDEX "idx_workflow_status_object_id" ON "workflow_status" ("object_id", "created_at", "application_name") WHERE "object_id" IS NOT NULL;
COMMIT;
