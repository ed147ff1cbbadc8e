<?xml version="1.0"?>
<!-- Properties in the format of the Model Checking Contest. -->
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>neighbours</id>
    <formula><all-paths><globally><integer-le>
      <tokens-count><place>eat0</place><place>eat1</place></tokens-count>
      <integer-constant>1</integer-constant>
    </integer-le></globally></all-paths></formula>
  </property>
  <property>
    <id>live</id>
    <formula><all-paths><globally><exists-path><finally>
      <is-fireable><transition>done0</transition></is-fireable>
    </finally></exists-path></globally></all-paths></formula>
  </property>
  <property>
    <id>stuck</id>
    <formula><exists-path><until>
      <before><negation><is-fireable><transition>done0</transition></is-fireable></negation></before>
      <reach><deadlock/></reach>
    </until></exists-path></formula>
  </property>
</property-set>
