package io.bloomgate.rules.files.acl;

import static io.bloomgate.rules.files.columns.ServiceNames.icmpTable;
import static io.bloomgate.rules.files.columns.ServiceNames.table;

import io.bloomgate.rules.files.columns.IcmpMessage;
import java.util.Map;
import java.util.Set;

/** The names that Cisco's and Arista's devices print. */
final class Names {
  /** The ports that mean the same wherever they are known. */
  static final Map<String, Integer> PORTS =
      table(
          """
          echo 7 discard 9 daytime 13 chargen 19 ftp-data 20 ftp 21 ssh 22 telnet 23 smtp 25 time 37
          nameserver 42 whois 43 tacacs 49 domain 53 bootps 67 bootpc 68 tftp 69 gopher 70 finger 79
          www 80 http 80 hostname 101 pop2 109 pop3 110 sunrpc 111 ident 113 nntp 119 ntp 123
          msrpc 135 netbios-ns 137 netbios-dgm 138 netbios-ss 139 netbios-ssn 139 imap 143 imap4 143
          snmp 161 snmptrap 162 xdmcp 177 bgp 179 irc 194 dnsix 195 ldap 389 mobile-ip 434 https 443
          pim-auto-rp 496 isakmp 500 exec 512 biff 512 login 513 who 513 cmd 514 rsh 514 syslog 514
          lpd 515 talk 517 rip 520 ripv6 521 uucp 540 klogin 543 kshell 544 rtsp 554 ldaps 636
          msdp 639 ldp 646 lotusnotes 1352 citrix-ica 1494 sqlnet 1521 h323 1720 pptp 1723 nfs 2049
          ctiqbe 2748 cifs 3020 bfd 3784 drip 3949 non500-isakmp 4500 vxlan 4789 sip 5060 aol 5190
          secureid-udp 5510 pcanywhere-data 5631 pcanywhere-status 5632 onep-plain 15001
          onep-tls 15002
          """);

  static final Map<String, Integer> NO_PORTS = Map.of();

  static final Map<String, Integer> ASA_PORTS = table("kerberos 750 radius 1645 radius-acct 1646");

  static final Map<String, Integer> EOS_PORTS =
      table(
          """
          tcpmux 1 rje 5 systat 11 qotd 17 msp 18 nsw-fe 27 msg-icp 29 dsp 33 rlp 39 gre 47
          re-mail-ck 50 la-maint 51 xns-time 52 xns-ch 54 isi-gl 55 xns-mail 58 tacacs-ds 65
          netrjs-1 71 netrjs-2 72 netrjs-3 73 netrjs-4 74 kerberos 88 iso-tsap 102 acr-nema 104
          csnet-ns 105 rtelnet 107 snagas 108 uucp-path 117 sqlserv 118 bftp 152 sgmp 153
          sqlsrv 156 print-srv 170 vmnet 175 smux 199 at-rtmp 201 qmtp 209 z39-50 210 ipx 213
          mpp 218 imap3 220 esro-gen 259 bgmp 264 http-mgmt 280 asip-webadmin 311
          pkix-timestamp 318 ptp-event 319 ptp-general 320 matip-type-a 350 matip-type-b 351
          odmr 366 rpc2portmap 369 clearcase 371 hp-alarm-mgr 383 arns 384 aurp 387 ups 401
          svrloc 427 snpp 444 microsoft-ds 445 kpasswd 464 tcpnethaspsrv 475 citadel 504 efs 520
          ncp 524 timed 525 courier 530 netwnews 532 netwall 533 commerce 542 dhcpv6-client 546
          dhcpv6-server 547 afpovertcp 548 new-rwho 550 remotefs 556 rmonitor 560 nntps 563
          submission 587 http-alt 591 http-rpc-epmap 593 tunnel 604 asf-rmcp 623 ipp 631
          rlzdbase 635 repcmd 641 rmc 657 mac-srvr-admin 660 acap 674 msexch-routing 691
          ha-cluster 694 ieee-mms-ssl 695 olsr 698 epp 700 lmp 701 iris-beep 702 silc 706
          cisco-tdp 711 tbrpf 712 kerberos-adm 749 netconf-ssh 830 dhcp-failover2 847 godi 848
          iscsi 860 rsync 873 ftps-data 989 ftps 990 nas 991 imaps 993 pop3s 995 openvpn 1194
          pkt-krb-ipsec 1293 ms-sql-s 1433 ms-sql-m 1434 l2tp 1701 radius 1812 radius-acct 1813
          gtp-c 2123 gtp-u 2152 cvx-license 3333 gtp-prime 3386 bfd-echo 3785 mlag 4432 nat 4532
          multihop-bfd 4784 gnmi 6030 micro-bfd 6784 sbfd 7784 lanz 50001 cvx 50003
          cvx-cluster 50004
          """);

  static final Map<String, IcmpMessage> ICMP_MESSAGES =
      icmpTable(
          """
          echo-reply 0 unreachable 3 net-unreachable 3/0 host-unreachable 3/1
          protocol-unreachable 3/2 port-unreachable 3/3 packet-too-big 3/4 source-route-failed 3/5
          network-unknown 3/6 host-unknown 3/7 host-isolated 3/8 dod-net-prohibited 3/9
          dod-host-prohibited 3/10 net-tos-unreachable 3/11 host-tos-unreachable 3/12
          administratively-prohibited 3/13 host-precedence-unreachable 3/14
          precedence-unreachable 3/15 source-quench 4 redirect 5 net-redirect 5/0 host-redirect 5/1
          net-tos-redirect 5/2 host-tos-redirect 5/3 alternate-address 6 echo 8
          router-advertisement 9 router-solicitation 10 time-exceeded 11 ttl-exceeded 11/0
          reassembly-timeout 11/1 parameter-problem 12 general-parameter-problem 12/0
          option-missing 12/1 no-room-for-option 12/2 timestamp-request 13 timestamp-reply 14
          information-request 15 information-reply 16 mask-request 17 mask-reply 18 traceroute 30
          conversion-error 31 mobile-redirect 32 mobile-host-redirect 32 photuris 40
          extended-echo 42 extended-echo-reply 43
          """);

  static final Map<String, IcmpMessage> ICMPV6_MESSAGES =
      icmpTable(
          """
          unreachable 1 no-route 1/0 no-admin 1/1 beyond-scope 1/2 destination-unreachable 1/3
          address-unreachable 1/3 port-unreachable 1/4 source-policy 1/5 reject-route 1/6
          packet-too-big 2 time-exceeded 3 hop-limit 3/0 hop-limit-exceeded 3/0
          reassembly-timeout 3/1 fragment-reassembly-exceeded 3/1 parameter-problem 4 header 4/0
          erroneous-header 4/0 next-header 4/1 unrecognized-next-header 4/1 parameter-option 4/2
          unrecognized-ipv6-option 4/2 echo 128 echo-request 128 echo-reply 129 mld-query 130
          membership-query 130 mld-report 131 membership-report 131 mld-reduction 132
          membership-reduction 132 router-solicitation 133 router-advertisement 134 nd-ns 135
          neighbor-solicitation 135 nd-na 136 neighbor-advertisement 136 redirect 137
          redirect-message 137 neighbor-redirect 137 router-renumbering 138 renum-command 138/0
          renum-result 138/1 renum-seq-number 138/255 mldv2 143 dhaad-request 144 dhaad-reply 145
          mpd-solicitation 146 mpd-advertisement 147
          """);

  static final Map<String, Integer> PRECEDENCES =
      table(
          """
          routine 0 priority 1 immediate 2 flash 3 flash-override 4 critical 5 internet 6 network 7
          """);

  static final Map<String, Integer> DSCP_VALUES =
      table(
          """
          default 0 cs0 0 cs1 8 af11 10 af12 12 af13 14 cs2 16 af21 18 af22 20 af23 22 cs3 24 af31 26
          af32 28 af33 30 cs4 32 af41 34 af42 36 af43 38 cs5 40 ef 46 cs6 48 cs7 56
          """);

  /** Keywords for state, time, names and fields that no rule has. */
  static final Set<String> UNSUPPORTED =
      Set.of(
          """
          evaluate dynamic reflect tracked response time-range tos ttl hop-limit option flow-label
          undetermined-transport routing routing-type dest-option dest-option-type mobility
          mobility-type auth authen destopts hbh packet-length ip-length payload http-method
          tcp-option-length tcp-flags-mask udf vlan nvgre vxlan gtp teid field-set nexthop nexthop1
          nexthop2 nexthop3 nexthop-group redirect set fragment-type fragment-offset fragment-flags
          dont-fragment is-fragment first-fragment last-fragment interface ifc fqdn user user-group
          object-group-user security-group object-group-security object-group-network-service
          advanced icmp-off capture ecn sbfd-initiator
          """
              .strip()
              .split("\\s+", -1));

  private Names() {}
}
